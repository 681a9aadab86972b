#include "core/transport/interpolation.h"

#include <lapacke.h>

sb_map_point sb_greville_point(const sb_patch *patch, const sb_field *field, sb_index position) {
  sb_index index[SB_MAX_DIM];
  double xi[SB_MAX_DIM] = {0};
  sb_map_point point;
  sb_field_index(field, position, index);
  for (int d = 0; d < SB_MIN(patch->space.dim, SB_MAX_DIM); d++)
    xi[d] = sb_bspline_greville(&patch->space.axis[d].basis[field->basis[d]], index[d]);
  sb_map_evaluate(&patch->shape->map, xi, &point);
  return point;
}

/* The LU factors of the collocation matrix, in LAPACK's band storage. */
typedef struct {
  lapack_int order, reach, height;
  double *band;
  lapack_int *pivots;
} collocation;

static sb_status factor_collocation(sb_arena *arena, const sb_bspline *spline, collocation *c) {
  *c = (collocation){spline->count, spline->degree, 3 * spline->degree + 1};
  SB_ALLOC(arena, c->band, (size_t)c->order * c->height);
  SB_ALLOC(arena, c->pivots, c->order);
  for (sb_index row = 0; row < spline->count; row++) {
    const double xi = sb_bspline_greville(spline, row);
    const sb_index first = sb_bspline_first(spline, xi);
    double values[1][SB_MAX_ORDER];
    sb_bspline_evaluate(spline, first, xi, 0, values);
    for (sb_index column = SB_MAX(first, row - c->reach); column <= SB_MIN(first, row) + c->reach;
         column++)
      c->band[(size_t)column * c->height + (2 * c->reach + row - column)] =
          values[0][column - first];
  }
  if (LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, c->order, c->order, c->reach, c->reach, c->band,
                          c->height, c->pivots) != 0)
    return SB_FAIL(SB_BREAKDOWN, "the splines cannot interpolate at their Greville points");
  return SB_OK;
}

/* Along each line of values that lie `stride` apart. */
static sb_status solve_lines(sb_arena *arena, const collocation *c, size_t count, size_t stride,
                             double *values) {
  double *line = NULL;
  SB_ALLOC(arena, line, c->order);
  for (size_t number = 0; number < count / c->order; number++) {
    double *first = values + number / stride * stride * c->order + number % stride;
    for (lapack_int i = 0; i < c->order; i++)
      line[i] = first[i * stride];
    if (LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', c->order, c->reach, c->reach, 1, c->band,
                            c->height, c->pivots, line, c->order) != 0)
      return SB_FAIL(SB_LIBRARY_ERROR, "LAPACK failed in an interpolation");
    for (lapack_int i = 0; i < c->order; i++)
      first[i * stride] = line[i];
  }
  return SB_OK;
}

sb_status sb_interpolate(sb_arena *arena, const sb_space *space, const sb_field *field,
                         double *values) {
  size_t stride = 1;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    collocation c;
    if (field->size[d] == 1)
      continue;
    SB_TRY(factor_collocation(arena, &space->axis[d].basis[field->basis[d]], &c));
    SB_TRY(solve_lines(arena, &c, (size_t)field->count, stride, values));
    stride *= (size_t)field->size[d];
  }
  return SB_OK;
}
