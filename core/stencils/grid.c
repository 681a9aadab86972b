#include "core/stencils/grid.h"

#include "core/discretization/edges.h"

static sb_basis basis_of(sb_unknowns unknowns, int dim, int field, int d) {
  switch (unknowns) {
  case SB_ON_VELOCITY:
    return d == field ? SB_HIGH : SB_LOW;
  case SB_ON_EDGES:
    return d == sb_edge_direction(dim, field) ? SB_LOW : SB_HIGH;
  case SB_ON_PRESSURE:
    return SB_LOW;
  default:
    return SB_HIGH;
  }
}

static int field_count(sb_unknowns unknowns, int dim) {
  if (unknowns == SB_ON_EDGES)
    return sb_edge_fields(dim);
  return unknowns == SB_ON_VELOCITY ? dim : 1;
}

sb_grid sb_grid_of(const sb_space *space, sb_unknowns unknowns) {
  sb_grid grid = {.space = space, .fields = field_count(unknowns, space->dim)};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_axis *axis = &space->axis[d];
    const sb_index end = axis->gauss[axis->elements - 1].first + axis->basis[SB_HIGH].degree + 1;
    grid.begin[d] = axis->gauss->first;
    grid.size[d] = end - grid.begin[d];
    for (int field = 0; field < grid.fields; field++)
      grid.basis[field][d] = basis_of(unknowns, space->dim, field, d);
  }
  return grid;
}
