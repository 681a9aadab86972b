/* The flux of the wall velocity, which must vanish for an incompressible flow. */
#ifndef SB_CORE_PROBLEMS_FLUX_H
#define SB_CORE_PROBLEMS_FLUX_H

#include "core/base/arena.h"
#include "core/problems/problem.h"

/* The share of the gross flux that a side's flux may be off by, on any mesh. */
#define SB_FLUX_ACCURACY 2e-4

static inline bool sb_wall_moves(const sb_side *side) {
  return side->kind == SB_WALL && side->has_data;
}

/* Sets the problem's wall speed and the fluxes of its `shapes`, which do not depend on a mesh.
 * SB_BAD_INPUT if a closed piece has a net flux, or if the data cannot be resolved. */
sb_status sb_integrate_wall_flux(sb_arena *arena, sb_problem *problem, sb_shape *shapes);

#endif
