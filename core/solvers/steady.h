/* The solve of a nonlinear problem. */
#ifndef SB_CORE_SOLVERS_STEADY_H
#define SB_CORE_SOLVERS_STEADY_H

#include "core/solvers/run.h"

/* The rest of sb_run_with_cache(). It starts from rest, and leaves the cache linearized at the
 * solution if it finds one. The run gets no system. */
sb_status sb_run_steady(sb_arena *arena, sb_system_cache *cache, const sb_recipe *recipe,
                        sb_storage storage, const sb_solver_options *options, sb_run *run);

/* Solves a nonlinear problem with the default solver, unless the cache has its solution. */
sb_status sb_linearize_at_solution(sb_system_cache *cache, const sb_solver_options *options);

#endif
