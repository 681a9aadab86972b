/* One parametric direction: its elements, and its splines of degree k and k+1 at Gauss points. */
#ifndef SB_CORE_SPLINES_AXIS_H
#define SB_CORE_SPLINES_AXIS_H

#include "core/base/arena.h"
#include "core/splines/bspline.h"
#include "core/splines/sides.h"

typedef enum { SB_LOW, SB_HIGH, SB_BASIS_COUNT } sb_basis; /* degree k, degree k+1 */

/* Both bases at some points of one element. */
typedef struct {
  int count;
  sb_index element; /* its number in the whole patch; 0 for a single point */
  sb_index first;   /* the first function that lives on the element, in either basis */
  double width;
  double xi[SB_MAX_ORDER], weight[SB_MAX_ORDER];
  double shape[SB_BASIS_COUNT][SB_MAX_ORDER][2][SB_MAX_ORDER]; /* [basis][point][derivative][a] */
} sb_axis_sample;

typedef struct {
  sb_index elements;
  sb_bspline basis[SB_BASIS_COUNT];
  sb_axis_sample *gauss; /* one for each element */
  sb_axis_sample end[2]; /* xi = 0 and xi = 1, with weight 1 */
} sb_axis;

/* A point of a patch: point q[d] of a sample in each direction. */
typedef struct {
  const sb_axis_sample *along[SB_MAX_DIM];
  int q[SB_MAX_DIM];
} sb_gauss_point;

/* Each span between the map's breaks is cut into as many elements. The splines have maximal
 * smoothness, except at a break that is not smooth enough to carry it. */
typedef struct {
  int dim, degree;
  sb_index elements[SB_MAX_DIM]; /* in each span */
  int points;                    /* of the Gauss rule */
  sb_breaks breaks[SB_MAX_DIM];
  double grading; /* the largest element over the smallest; up to 1, a span's elements are equal */
  sb_side_kind sides[SB_MAX_SIDES];
} sb_mesh;

sb_status sb_axis_create(sb_arena *arena, const sb_mesh *mesh, int direction, sb_axis *axis);

/* Drops every other breakpoint, counting from both ends, so that a reversed axis keeps the same
 * ones. One stays if its two elements together are wider than `widest`. The splines are among the
 * fine ones. */
sb_status sb_axis_coarsen(sb_arena *arena, const sb_axis *fine, double widest, sb_axis *coarse);

/* The least `widest` that drops a breakpoint; infinite for one element. */
double sb_narrowest_pair(const sb_axis *axis);

/* Where element e starts, or where the last one ends. */
static inline double sb_axis_breakpoint(const sb_axis *axis, sb_index e) {
  const sb_bspline *low = &axis->basis[SB_LOW];
  const sb_index span = e < axis->elements ? axis->gauss[e].first : axis->gauss[e - 1].first + 1;
  return low->knots[span + low->degree];
}

/* A direction that the problem does not have: one constant function at one point. With it, the
 * same three nested loops serve every dimension. */
sb_status sb_axis_create_unused(sb_arena *arena, sb_axis *axis);

/* One point, with weight 1, in the nearest of the axis's elements. */
void sb_axis_sample_at(const sb_axis *axis, double xi, sb_axis_sample *sample);

/* The functions [*begin, *end) of basis `other` whose support overlaps that of function i. */
void sb_axis_overlap(const sb_axis *axis, sb_basis basis, sb_index i, sb_basis other,
                     sb_index *begin, sb_index *end);

#endif
