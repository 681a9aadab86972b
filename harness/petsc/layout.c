#include "harness/petsc/layout.h"

sb_status layout_create(sb_arena *arena, const sb_space *space, layout *result) {
  const sb_index layers = space->pressure.size[space->dim - 1];
  layout l = {space, rank_count(), own_rank()};
  if (l.ranks > layers)
    return SB_FAIL(SB_BAD_INPUT, "this mesh has %d layers of functions, too few for %d ranks",
                   layers, l.ranks);
  SB_ALLOC(arena, l.parts, l.ranks);
  SB_ALLOC(arena, l.first_layer, l.ranks + 1);
  SB_ALLOC(arena, l.first_velocity, l.ranks + 1);
  SB_ALLOC(arena, l.owner, layers);
  for (int r = 0; r < l.ranks; r++) {
    l.first_layer[r + 1] = (sb_index)((int64_t)layers * (r + 1) / l.ranks);
    l.parts[r] = sb_space_layers(space, l.first_layer[r], l.first_layer[r + 1]);
    l.first_velocity[r + 1] = l.first_velocity[r] + l.parts[r].n_u;
    for (sb_index layer = l.first_layer[r]; layer < l.first_layer[r + 1]; layer++)
      l.owner[layer] = r;
  }
  *result = l;
  return SB_OK;
}

PetscInt velocity_number(const layout *l, sb_index unknown) {
  const int last = l->space->dim - 1;
  int c = last;
  while (unknown < l->space->velocity[c].offset)
    c--;
  const sb_field *field = &l->space->velocity[c];
  const sb_index per_layer = field->count / field->size[last];
  const sb_index position = unknown - field->offset;
  const int rank = l->owner[field->begin[last] + position / per_layer];
  const sb_field *part = &l->parts[rank].velocity[c];
  return l->first_velocity[rank] + part->offset + position -
         (part->begin[last] - field->begin[last]) * per_layer;
}
