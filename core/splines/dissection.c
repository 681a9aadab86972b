#include "core/splines/dissection.h"

typedef struct {
  const sb_space *space;
  sb_block_choice blocks;
  bool *placed;
  sb_index *order, count;
} ordering;

/* Places the field's remaining functions whose support lies in the region. */
static void place(ordering *o, const sb_region *r, const sb_field *field, sb_index shift,
                  bool but_last) {
  sb_index low[SB_MAX_DIM];
  sb_index high[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_axis *axis = &o->space->axis[d];
    const sb_bspline *basis = &axis->basis[field->basis[d]];
    low[d] =
        r->begin[d] == 0 ? field->begin[d] : axis->gauss[r->begin[d] - 1].first + basis->degree + 1;
    high[d] = r->end[d] == axis->elements ? field->begin[d] + field->size[d]
                                          : axis->gauss[r->end[d]].first;
  }
  sb_index i[SB_MAX_DIM];
  for (i[2] = low[2]; i[2] < high[2]; i[2]++)
    for (i[1] = low[1]; i[1] < high[1]; i[1]++)
      for (i[0] = low[0]; i[0] < high[0]; i[0]++) {
        const sb_index unknown = sb_field_unknown(field, i);
        const bool last = i[0] == high[0] - 1 && i[1] == high[1] - 1 && i[2] == high[2] - 1;
        if (unknown >= 0 && !o->placed[shift + unknown] && !(but_last && last)) {
          o->placed[shift + unknown] = true;
          o->order[o->count++] = shift + unknown;
        }
      }
}

/* Both halves come first, then the functions that cross the cut. A region is an enclosed flow that
 * leaves one pressure undetermined, so its last pressure waits for the region around it. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the number of elements
static void dissect(ordering *o, const sb_region *r) {
  const sb_space *space = o->space;
  sb_region halves[2];
  if (sb_region_halves(r, halves) > 2 * space->degree + 1) {
    dissect(o, &halves[0]);
    dissect(o, &halves[1]);
  }
  if (o->blocks == SB_STREAM_BLOCK) {
    const sb_field nodes = sb_stream_field(space);
    place(o, r, &nodes, 0, false);
    return;
  }
  if (o->blocks != SB_PRESSURE_BLOCK)
    for (int c = 0; c < space->dim; c++)
      place(o, r, &space->velocity[c], 0, false);
  if (o->blocks != SB_VELOCITY_BLOCK)
    place(o, r, &space->pressure, o->blocks == SB_BOTH_BLOCKS ? space->n_u : 0,
          o->blocks == SB_BOTH_BLOCKS);
}

sb_status sb_dissection_order(sb_arena *arena, const sb_space *space, sb_block_choice blocks,
                              sb_index **order) {
  const sb_index count = blocks == SB_STREAM_BLOCK
                             ? sb_stream_field(space).count
                             : (blocks != SB_PRESSURE_BLOCK ? space->n_u : 0) +
                                   (blocks != SB_VELOCITY_BLOCK ? space->n_p : 0);
  ordering o = {.space = space, .blocks = blocks};
  SB_ALLOC(arena, o.placed, count);
  SB_ALLOC(arena, o.order, count);
  const sb_region whole = sb_whole_region(space);
  dissect(&o, &whole);
  if (blocks == SB_BOTH_BLOCKS)
    o.order[o.count] = count - 1;
  *order = o.order;
  return SB_OK;
}
