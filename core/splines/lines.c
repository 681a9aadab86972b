#include "core/splines/lines.h"

static sb_status list_places(sb_arena *arena, sb_lines *l) {
  const sb_axis_sample *samples = l->samples[0];
  sb_index next = 0; /* element */
  SB_ALLOC(arena, l->element_of_span, l->stride);
  SB_ALLOC(arena, l->xi, l->length);
  SB_ALLOC(arena, l->weight, l->length);
  for (sb_index span = 0; span < l->stride; span++) {
    const bool filled = next < l->elements[0] && samples[next].first - samples->first == span;
    l->element_of_span[span] = filled ? next : -1;
    if (filled)
      next++;
    const sb_axis_sample *sample = &samples[next - 1];
    for (int q = 0; q < sample->count; q++) {
      l->xi[q * l->stride + span] = sample->xi[q];
      l->weight[q * l->stride + span] = filled ? sample->weight[q] : 0;
    }
  }
  return SB_OK;
}

sb_status sb_lines_create(sb_arena *arena, const sb_space *space, int side, sb_lines *lines) {
  sb_lines *l = lines;
  *l = (sb_lines){.space = space, .side = side, .count = 1};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const bool across = side != SB_INTERIOR && d == side / 2;
    l->samples[d] = across ? &space->axis[d].end[side % 2] : space->axis[d].gauss;
    l->elements[d] = across ? 1 : space->axis[d].elements;
    if (d > 0)
      l->count *= l->elements[d] * l->samples[d]->count;
  }
  l->spans = l->samples[0][l->elements[0] - 1].first - l->samples[0]->first + 1;
  l->stride = SB_ROUND_TO_LANES(l->spans);
  l->length = l->stride * l->samples[0]->count;
  return list_places(arena, l);
}

sb_gauss_point sb_lines_point(const sb_lines *lines, sb_index line, sb_index place) {
  sb_gauss_point point;
  for (int d = 1; d < SB_MAX_DIM; d++) {
    point.q[d] = line % lines->samples[d]->count;
    line /= lines->samples[d]->count;
    point.along[d] = &lines->samples[d][line % lines->elements[d]];
    line /= lines->elements[d];
  }
  sb_lines_move(lines, place, &point);
  return point;
}
