/* The spectrum of the Stokes matrix under one block-diagonal preconditioner. */
#ifndef SB_SPECTRA_ANALYSIS_H
#define SB_SPECTRA_ANALYSIS_H

#include "spectra/blocks.h"

typedef enum {
  SB_BOUNDS_ONLY,   /* the constants and what follows from them */
  SB_LIMITS,        /* and the four limiting eigenvalues */
  SB_WHOLE_AT_ENDS, /* and all eigenvalues, checked at the four limits against those */
  SB_WHOLE_CHECKED  /* and all eigenvalues, each with a checked residual */
} sb_depth;

/* What was not computed, after a failure too, is NaN or NULL. */
typedef struct {
  sb_interval schur;              /* [β₀², C_b²] */
  sb_interval velocity, pressure; /* [γ, Γ] */
  sb_inclusion inclusion;         /* by the theorem */
  sb_inclusion limits;            /* without 0, and without 1 where M_A = A */
  const double *whole;            /* n_u + n_p values, ascending */
  double residual;                /* the largest of all the eigenvectors */
} sb_analysis;

sb_status sb_analyze(sb_arena *arena, sb_study *study, const sb_block_pair *blocks, sb_depth depth,
                     sb_analysis *analysis);

/* The spectra of A and Q_ν under RCM and IC(0), which govern the inner iterations of ic0-pcg. */
sb_status sb_analyze_ic0(sb_arena *arena, sb_study *study, sb_interval *velocity,
                         sb_interval *pressure, double *residual);

#endif
