/* The unknowns of a domain on the grids of its patches. A local vector holds all their boxes, with
 * gaps of zeros that a stencil can reach into. */
#ifndef SB_CORE_STENCILS_LAYOUT_H
#define SB_CORE_STENCILS_LAYOUT_H

#include "core/discretization/discretization.h"
#include "core/stencils/grid.h"

/* Unknowns that follow each other in both kinds of vector, and that no other function shares. */
typedef struct {
  sb_index global, local, length;
} sb_stretch;

typedef struct {
  const sb_discretization *discretization;
  sb_unknowns unknowns;
  sb_index rows; /* of a global vector */
  sb_grid *grids;
  sb_links links;
  sb_sharers sharers;
  sb_stretch *stretches; /* of all unknowns. The length is 0 for one that is shared or reversed */
  sb_index stretch_count;
} sb_layout;

sb_status sb_layout_create(sb_arena *arena, const sb_discretization *discretization,
                           sb_unknowns unknowns, sb_layout *layout);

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
