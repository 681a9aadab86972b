/* One mesh at many penalties. A is affine in C_pen, so it is assembled once, and every symbolic
 * factorization serves all penalties. */
#ifndef SB_SPECTRA_STUDY_H
#define SB_SPECTRA_STUDY_H

#include "core/system/system.h"
#include "spectra/bounds.h"
#include "spectra/eigen.h"

typedef struct {
  sb_discretization discretization;
  sb_eigen_method method;
  sb_system system;
  sb_csr penalty;      /* ∂A/∂C_pen */
  double *unpenalized; /* the entries of A at C_pen = 0 */
  sb_symbolic a_factor, a_shifted, q_shifted, saddle_shifted;

  /* At the current penalty. */
  sb_arena *current;
  sb_csr saddle;              /* with the pattern of Q in its zero block */
  sb_interval schur;          /* [β₀², C_b²]; NaN until sb_study_constants() */
  const double *inf_sup_mode; /* the pressure that attains β₀ */
  double schur_residual;
} sb_study;

/* The study must not move afterwards. The settings' penalty is not used. */
sb_status sb_study_create(sb_arena *arena, const sb_settings *settings, sb_eigen_method method,
                          sb_study *study);

/* Moves to a penalty, or returns SB_NOT_COERCIVE. */
sb_status sb_study_choose(sb_study *study, double cpen);

/* Gives the system its right-hand side at the current penalty. */
sb_status sb_study_load(sb_study *study);

/* Makes a study of given blocks, at their penalty and with no kernel. */
sb_status sb_study_wrap(sb_arena *arena, const sb_blocks *blocks, sb_study *study);

#endif
