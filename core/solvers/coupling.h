/* Flow and heat, solved in turn. Where the temperature drives the flow, Anderson's mixing
 * accelerates the turns. */
#ifndef SB_CORE_SOLVERS_COUPLING_H
#define SB_CORE_SOLVERS_COUPLING_H

#include "core/solvers/recipe_engine.h"

typedef struct {
  sb_system_cache *cache;
  sb_recipe_engine *engine;
  sb_newton *newton;
  const sb_solver_options *options;
  sb_report *report; /* the one of the two above */
} sb_flow_solver;

/* Takes the place of sb_newton_solve() and sb_newton_finish(). The temperature and its fluxes end
 * in the patches' backgrounds. */
sb_status sb_solve_with_heat(sb_arena *arena, const sb_flow_solver *flow);

#endif
