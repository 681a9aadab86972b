/* The linear algebra of Newton's method on one process, by a recipe. */
#ifndef SB_CORE_SOLVERS_RECIPE_ENGINE_H
#define SB_CORE_SOLVERS_RECIPE_ENGINE_H

#include "core/solvers/newton.h"

typedef struct sb_recipe_engine sb_recipe_engine;

/* The report gets the sizes and the parts. The recipe has been fitted. */
sb_status sb_recipe_engine_create(sb_arena *arena, sb_discretization *discretization,
                                  const sb_recipe *recipe, sb_storage storage, sb_report *report,
                                  sb_recipe_engine **engine);

sb_flow_engine sb_recipe_engine_calls(sb_recipe_engine *engine);

/* Drops all that it has built: after the viscosity has changed, or at the end. */
sb_status sb_recipe_engine_reset(sb_recipe_engine *engine);

/* The one that was measured last. */
const double *sb_recipe_engine_residual(const sb_recipe_engine *engine);

#endif
