/* A V-cycle with Galerkin levels, and an exact solve on the coarsest. It is symmetric if the matrix
 * is. */
#ifndef SB_CORE_MULTIGRID_CYCLE_H
#define SB_CORE_MULTIGRID_CYCLE_H

#include "core/stencils/grid_matrix.h"

typedef enum {
  SB_PLAIN_CYCLE,
  /* For the velocity. Knot insertion keeps a velocity divergence-free, and so does every
     correction. */
  SB_SOLENOIDAL_CYCLE
} sb_cycle_kind;

/* The matrix must outlive it. */
sb_status sb_multigrid_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_cycle_kind kind,
                              sb_operator *cycle);

/* The prolongation from level `level` + 1 to `level`, where 0 is the mesh itself. It has no rows
 * beyond the coarsest. */
sb_status sb_level_prolongation(sb_arena *arena, const sb_discretization *discretization,
                                sb_unknowns unknowns, int level, sb_csr *prolongation);

#endif
