#include "core/splines/axis.h"

#include "core/splines/gauss.h"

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
  sample->first = sb_bspline_first(&axis->basis[SB_LOW], xi);
  sample->xi[0] = xi;
  sample->weight[0] = 1;
  tabulate(axis, sample);
}

sb_status sb_axis_create(sb_arena *arena, int degree, sb_index elements, sb_axis *axis) {
  const sb_index knot_count = elements + 2 * degree + 3;
  double *knots = NULL;
  SB_ALLOC(arena, knots, knot_count);
  for (sb_index i = degree + 1; i < knot_count; i++)
    knots[i] = (double)SB_MIN(i - degree - 1, elements) / elements;
  axis->elements = elements;
  axis->basis[SB_HIGH] = (sb_bspline){degree + 1, elements + degree + 1, knots};
  axis->basis[SB_LOW] = (sb_bspline){degree, elements + degree, knots + 1};

  double points[SB_MAX_ORDER];
  double weights[SB_MAX_ORDER];
  sb_gauss_rule(degree + 2, points, weights);
  SB_ALLOC(arena, axis->gauss, elements);
  for (sb_index e = 0; e < elements; e++) {
    const double *span = knots + e + degree + 1;
    sb_axis_sample *sample = &axis->gauss[e];
    sample->count = degree + 2;
    sample->first = e;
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

sb_status sb_axis_create_unused(sb_arena *arena, sb_axis *axis) {
  static const double knots[] = {0, 1};
  axis->elements = 1;
  axis->basis[SB_LOW] = axis->basis[SB_HIGH] = (sb_bspline){0, 1, knots};
  SB_ALLOC(arena, axis->gauss, 1);
  sb_axis_sample_at(axis, 0, axis->gauss);
  return SB_OK;
}

/* On simple knots, function i lives on elements i − degree … i, and element e carries functions
 * e … e + degree. */
void sb_axis_overlap(const sb_axis *axis, sb_basis basis, sb_index i, sb_basis other,
                     sb_index *begin, sb_index *end) {
  *begin = SB_MAX(i - axis->basis[basis].degree, 0);
  *end = SB_MIN(i, axis->elements - 1) + axis->basis[other].degree + 1;
}
