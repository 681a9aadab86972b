/* The unknowns along the interfaces, which the smoother solves for exactly: IC(0) across an
 * interface breaks down. */
#ifndef SB_CORE_MULTIGRID_STRIP_H
#define SB_CORE_MULTIGRID_STRIP_H

#include "core/stencils/grid_matrix.h"

typedef struct {
  sb_index count, *unknowns;
  sb_index *beside;          /* the other unknowns in their rows */
  sb_csr coupling, reaction; /* the block of those columns, and its transpose */
  sb_operator inverse;
  double *rhs, *solution, *outside;
} sb_strip;

sb_status sb_strip_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_strip *strip);

/* In layers on each side. In 3D a wider strip saves a sixth of the iterations, and costs more than
 * that to factorize. */
static inline sb_index sb_strip_width(const sb_space *space) {
  return space->dim == 2 ? space->degree + 2 : 1;
}

bool sb_has_strip(const sb_grid_matrix *matrix, const sb_grid *grid, int side);

/* The layers that an incomplete factor leaves out at a side. Without those that carry the velocity
 * on an interface, the patches are independent. */
sb_index sb_strip_margin(const sb_grid_matrix *matrix, const sb_grid *grid, int field, int side);

/* Corrects x on the strip, from its residual r. */
sb_status sb_strip_solve(const sb_strip *strip, const double *r, double *x);

/* For a symmetric matrix: the same, and corrects r, which is then 0 on the strip. */
sb_status sb_strip_settle(const sb_strip *strip, double *r, double *x);

/* Sets z on the strip so that the matrix times z is 0 there. */
sb_status sb_strip_extend(const sb_strip *strip, double *z);

void sb_strip_clear(const sb_strip *strip, double *r);

#endif
