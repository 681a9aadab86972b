/* The exact solves of the coarsest level. */
#ifndef SB_CORE_MULTIGRID_COARSEST_H
#define SB_CORE_MULTIGRID_COARSEST_H

#include "core/stencils/grid_matrix.h"

sb_status sb_solve_coarsest(sb_arena *arena, const sb_grid_matrix *matrix, sb_operator *inverse);

/* Among the divergence-free velocities. They include those that are no curls of edges. */
sb_status sb_solve_coarsest_solenoidal(sb_arena *arena, const sb_grid_matrix *matrix,
                                       sb_operator *inverse);

#endif
