#include "core/stencils/grid.h"

static sb_basis basis_of(sb_unknowns unknowns, int field, int d) {
  if (unknowns == SB_ON_VELOCITY)
    return d == field ? SB_HIGH : SB_LOW;
  return unknowns == SB_ON_PRESSURE ? SB_LOW : SB_HIGH;
}

sb_grid sb_grid_of(const sb_space *space, sb_unknowns unknowns) {
  sb_grid grid = {.space = space, .fields = unknowns == SB_ON_VELOCITY ? space->dim : 1};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_axis *axis = &space->axis[d];
    const sb_index end = axis->gauss[axis->elements - 1].first + axis->basis[SB_HIGH].degree + 1;
    grid.begin[d] = axis->gauss->first;
    grid.size[d] = end - grid.begin[d];
    for (int field = 0; field < grid.fields; field++)
      grid.basis[field][d] = basis_of(unknowns, field, d);
  }
  return grid;
}
