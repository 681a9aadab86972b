/* The smoother of one level: IC(0) inside the patches, each field by itself, between two exact
 * solves on a strip along the interfaces. IC(0) across them breaks down. */
#ifndef SB_CORE_MULTIGRID_SMOOTHER_H
#define SB_CORE_MULTIGRID_SMOOTHER_H

#include "core/multigrid/grid_matrix.h"

typedef struct {
  sb_operator inverse;
  double top; /* an estimate, from below, of the largest eigenvalue of inverse × matrix */
} sb_smoother;

sb_status sb_smoother_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother *smoother);

#endif
