#include "core/splines/axis.h"

#include "core/splines/gauss.h"
#include "core/splines/grading.h"

#include <math.h>

static void tabulate(const sb_axis *axis, sb_axis_sample *sample) {
  const sb_bspline *low = &axis->basis[SB_LOW];
  const double *span = low->knots + sample->first + low->degree;
  sample->width = span[1] - span[0];
  for (int basis = 0; basis < SB_BASIS_COUNT; basis++)
    for (int q = 0; q < sample->count; q++)
      sb_bspline_evaluate(&axis->basis[basis], sample->first, sample->xi[q], 1,
                          sample->shape[basis][q]);
}

void sb_axis_sample_at(const sb_axis *axis, double xi, sb_axis_sample *sample) {
  sample->count = 1;
  sample->element = 0;
  const sb_index first = sb_bspline_first(&axis->basis[SB_LOW], xi);
  sample->first = SB_MAX(SB_MIN(first, axis->gauss[axis->elements - 1].first), axis->gauss->first);
  sample->xi[0] = xi;
  sample->weight[0] = 1;
  tabulate(axis, sample);
}

/* Where the map is C^r, the parametric form of a smooth velocity is only C^(r−1). */
static int multiplicity(int degree, const sb_break *at) {
  return SB_MAX(degree + 1 - at->smoothness, 1);
}

static void set_bases(int degree, const double *knots, sb_index count, sb_axis *axis) {
  axis->basis[SB_HIGH] = (sb_bspline){degree + 1, count - degree - 2, knots};
  axis->basis[SB_LOW] = (sb_bspline){degree, count - degree - 3, knots + 1};
}

static sb_status place_knots(sb_arena *arena, const sb_mesh *mesh, int direction, sb_axis *axis) {
  const int degree = mesh->degree;
  const sb_breaks breaks = mesh->breaks[direction];
  const sb_index elements = mesh->elements[direction];
  const double rate = sb_grading_rate(breaks, elements, mesh->grading);
  double *knots = NULL;
  SB_ALLOC(arena, knots, (size_t)axis->elements + (size_t)(breaks.count + 2) * (degree + 2));
  sb_index count = degree + 2;
  for (int span = 0; span <= breaks.count; span++) {
    for (sb_index e = 1; e < elements; e++)
      knots[count++] = sb_graded_point(breaks, span, e, elements, rate);
    for (int copy = span < breaks.count ? multiplicity(degree, &breaks.at[span]) : degree + 2;
         copy > 0; copy--)
      knots[count++] = sb_break_position(breaks, span + 1);
  }
  set_bases(degree, knots, count, axis);
  return SB_OK;
}

static sb_status sample_elements(sb_arena *arena, int count, sb_axis *axis) {
  const sb_bspline *low = &axis->basis[SB_LOW];
  double points[SB_MAX_ORDER];
  double weights[SB_MAX_ORDER];
  sb_gauss_rule(count, points, weights);
  SB_ALLOC(arena, axis->gauss, axis->elements);
  sb_index first = 0;
  for (sb_axis_sample *sample = axis->gauss; sample < axis->gauss + axis->elements;
       sample++, first++) {
    while (first < low->count - low->degree &&
           low->knots[first + low->degree + 1] == low->knots[first + low->degree])
      first++;
    if (first == low->count - low->degree)
      return SB_FAIL(SB_BAD_INPUT, "a knot span is too short to be cut into so many elements");
    const double *span = low->knots + first + low->degree;
    sample->count = count;
    sample->element = (sb_index)(sample - axis->gauss);
    sample->first = first;
    for (int q = 0; q < sample->count; q++) {
      sample->xi[q] = span[0] + (span[1] - span[0]) * points[q];
      sample->weight[q] = (span[1] - span[0]) * weights[q];
    }
    tabulate(axis, sample);
  }
  for (int end = 0; end < 2; end++)
    sb_axis_sample_at(axis, end, &axis->end[end]);
  return SB_OK;
}

sb_status sb_axis_create(sb_arena *arena, const sb_mesh *mesh, int direction, sb_axis *axis) {
  axis->elements = mesh->elements[direction] * (mesh->breaks[direction].count + 1);
  SB_TRY(place_knots(arena, mesh, direction, axis));
  return sample_elements(arena, mesh->points, axis);
}

static bool may_drop(const sb_axis *axis, sb_index e) {
  return SB_MIN(e, axis->elements - e) % 2 == 1;
}

/* Of the two elements at breakpoint e. */
static double pair_width(const sb_axis *axis, sb_index e) {
  return sb_axis_breakpoint(axis, e + 1) - sb_axis_breakpoint(axis, e - 1);
}

double sb_narrowest_pair(const sb_axis *axis) {
  double least = INFINITY;
  for (sb_index e = 1; e < axis->elements; e++)
    if (may_drop(axis, e))
      least = fmin(least, pair_width(axis, e));
  return least;
}

sb_status sb_axis_coarsen(sb_arena *arena, const sb_axis *fine, double widest, sb_axis *coarse) {
  const int degree = fine->basis[SB_LOW].degree;
  double *knots = NULL;
  sb_index count = degree + 2;
  SB_ALLOC(arena, knots, fine->basis[SB_HIGH].count + degree + 2);
  coarse->elements = 1;
  for (sb_index e = 1; e < fine->elements; e++)
    if (!may_drop(fine, e) || pair_width(fine, e) > widest) {
      coarse->elements++;
      for (sb_index copy = fine->gauss[e - 1].first; copy < fine->gauss[e].first; copy++)
        knots[count++] = sb_axis_breakpoint(fine, e);
    }
  for (int copy = 0; copy < degree + 2; copy++)
    knots[count++] = 1;
  set_bases(degree, knots, count, coarse);
  return sample_elements(arena, fine->gauss->count, coarse);
}

sb_status sb_axis_create_unused(sb_arena *arena, sb_axis *axis) {
  static const double knots[] = {0, 1};
  axis->elements = 1;
  axis->basis[SB_LOW] = axis->basis[SB_HIGH] = (sb_bspline){0, 1, knots};
  SB_ALLOC(arena, axis->gauss, 1);
  sb_axis_sample_at(axis, 0, axis->gauss);
  return SB_OK;
}

/* Function i lives on the knot spans i − degree … i that are not empty, and span s carries the
 * functions s … s + degree. */
void sb_axis_overlap(const sb_axis *axis, sb_basis basis, sb_index i, sb_basis other,
                     sb_index *begin, sb_index *end) {
  const sb_bspline *own = &axis->basis[basis];
  const double *span = own->knots + own->degree;
  sb_index first = i - own->degree;
  sb_index last = i;
  while (span[first] == span[first + 1])
    first++;
  while (span[last] == span[last + 1])
    last--;
  *begin = first;
  *end = last + axis->basis[other].degree + 1;
}
