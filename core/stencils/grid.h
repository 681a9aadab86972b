/* Some fields on one box of indices. It holds all their functions, the fixed ones too, and some
 * places that a field of a lower degree does not use. */
#ifndef SB_CORE_STENCILS_GRID_H
#define SB_CORE_STENCILS_GRID_H

#include "core/physics/weak_form.h"
#include "core/splines/space.h"

/* An interface has the velocity of both its sides. */
enum { SB_MAX_FIELDS = 2 * SB_MAX_DIM };

typedef struct {
  const sb_space *space; /* of a patch, or of a region of one */
  int fields;
  sb_basis basis[SB_MAX_FIELDS][SB_MAX_DIM]; /* by field and direction */
  sb_index begin[SB_MAX_DIM], size[SB_MAX_DIM];
  sb_index first, stride; /* in a local vector: of its first field, and from one to the next */
} sb_grid;

/* With no place in a local vector yet. */
sb_grid sb_grid_of(const sb_space *space, sb_unknowns unknowns);

static inline const sb_bspline *sb_grid_basis(const sb_grid *grid, int field, int d) {
  return &grid->space->axis[d].basis[grid->basis[field][d]];
}

static inline sb_index sb_flat_index(const sb_index size[SB_MAX_DIM],
                                     const sb_index index[SB_MAX_DIM]) {
  return (index[2] * size[1] + index[1]) * size[0] + index[0];
}

/* Of the function with these indices, within the box. */
static inline sb_index sb_grid_row(const sb_grid *grid, const sb_index index[SB_MAX_DIM]) {
  return sb_flat_index(grid->size, index) - sb_flat_index(grid->size, grid->begin);
}

/* The same in a local vector. */
static inline sb_index sb_grid_place(const sb_grid *grid, int field,
                                     const sb_index index[SB_MAX_DIM]) {
  return grid->first + field * grid->stride + sb_grid_row(grid, index);
}

#endif
