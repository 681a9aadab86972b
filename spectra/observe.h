/* The MINRES run that a spectrum predicts. */
#ifndef SB_SPECTRA_OBSERVE_H
#define SB_SPECTRA_OBSERVE_H

#include "core/solvers/run.h"
#include "spectra/blocks.h"

/* Solves the study's problem at its current penalty. The report has no times but the solve's. */
sb_status sb_observe(sb_arena *arena, const sb_study *study, const sb_block_pair *blocks,
                     const sb_solver_options *options, sb_report *report);

#endif
