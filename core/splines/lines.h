/* The Gauss points inside a patch, or on one of its sides, as lines in direction 0. Along a line
 * each lane of a vector takes one element. */
#ifndef SB_CORE_SPLINES_LINES_H
#define SB_CORE_SPLINES_LINES_H

#include "core/base/simd.h"
#include "core/splines/space.h"

typedef struct {
  const sb_space *space;
  int side; /* or SB_INTERIOR */
  const sb_axis_sample *samples[SB_MAX_DIM];
  sb_index elements[SB_MAX_DIM];
  sb_index count;
  /* Place q·stride + s of a line is point q of its knot span s. Empty spans are padding. */
  sb_index spans, stride, length;
  sb_index *element_of_span; /* or −1 */
  double *xi, *weight; /* along the line. Padding repeats the point before it, with no weight */
} sb_lines;

sb_status sb_lines_create(sb_arena *arena, const sb_space *space, int side, sb_lines *lines);

/* The point at a place of a line. For padding it is that of the first element. */
sb_gauss_point sb_lines_point(const sb_lines *lines, sb_index line, sb_index place);

/* Moves a point along its line. */
static inline void sb_lines_move(const sb_lines *lines, sb_index place, sb_gauss_point *point) {
  const sb_index element = lines->element_of_span[place % lines->stride];
  point->along[0] = &lines->samples[0][SB_MAX(element, 0)];
  point->q[0] = place / lines->stride;
}

/* The factor that a line gives the weights of its points. */
static inline double sb_weight_across(const sb_gauss_point *point) {
  return point->along[1]->weight[point->q[1]] * point->along[2]->weight[point->q[2]];
}

static inline void sb_gauss_parameters(const sb_gauss_point *point, double xi[SB_MAX_DIM]) {
  for (int d = 0; d < SB_MAX_DIM; d++)
    xi[d] = point->along[d]->xi[point->q[d]];
}

#endif
