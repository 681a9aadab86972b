/* Unknowns on grids. Every field of a patch lies on the same box of indices, with its fixed
 * functions and some unused places. A local vector holds all such boxes, with gaps of zeros that a
 * stencil can reach into. */
#ifndef SB_CORE_STENCILS_LAYOUT_H
#define SB_CORE_STENCILS_LAYOUT_H

#include "core/discretization/discretization.h"

typedef enum { SB_ON_VELOCITY, SB_ON_STREAM, SB_ON_PRESSURE } sb_unknowns;

typedef struct {
  const sb_patch *patch;
  int fields;
  sb_basis basis[SB_MAX_DIM][SB_MAX_DIM]; /* by field and direction */
  sb_index size[SB_MAX_DIM];
  sb_index first, stride; /* in a local vector: of its first field, and from one to the next */
} sb_patch_grid;

/* Unknowns that follow each other in both kinds of vector, and that no other function shares. */
typedef struct {
  sb_index global, local, length;
} sb_stretch;

typedef struct {
  const sb_discretization *discretization;
  sb_unknowns unknowns;
  sb_index rows; /* of a global vector */
  sb_patch_grid *grids;
  sb_links links;
  sb_sharers sharers;
  sb_stretch *stretches; /* of all unknowns. The length is 0 for one that is shared or reversed */
  sb_index stretch_count;
} sb_layout;

sb_status sb_layout_create(sb_arena *arena, const sb_discretization *discretization,
                           sb_unknowns unknowns, sb_layout *layout);

static inline const sb_bspline *sb_grid_basis(const sb_patch_grid *grid, int field, int d) {
  return &grid->patch->space.axis[d].basis[grid->basis[field][d]];
}

static inline sb_index sb_flat_index(const sb_index size[SB_MAX_DIM],
                                     const sb_index index[SB_MAX_DIM]) {
  return (index[2] * size[1] + index[1]) * size[0] + index[0];
}

static inline sb_index sb_grid_place(const sb_patch_grid *grid, int field,
                                     const sb_index index[SB_MAX_DIM]) {
  return grid->first + field * grid->stride + sb_flat_index(grid->size, index);
}

typedef struct {
  int patch, field, sign;
  sb_index index[SB_MAX_DIM];
} sb_grid_point;

/* The function that is entry number `sharer` of the layout's sharers. */
sb_grid_point sb_layout_point(const sb_layout *layout, sb_index sharer);

/* Sets the local values that belong to an unknown, and leaves the others. */
void sb_layout_spread(const sb_layout *layout, const double *global, double *local);

/* global = the sum of its local values */
void sb_layout_collect(const sb_layout *layout, const double *local, double *global);

#endif
