/* The solve that a spectrum predicts. */
#ifndef SB_SPECTRA_OBSERVE_H
#define SB_SPECTRA_OBSERVE_H

#include "core/solvers/run.h"

/* Solves a system anew, with the recipe's own method or else with GMRES. The report has no times
 * but the solve's. */
sb_status sb_observe(sb_arena *arena, const sb_system *system, const sb_recipe *recipe,
                     const sb_solver_options *options, sb_report *report);

#endif
