#include "core/tensor/mass.h"

#include "core/linalg/vector.h"
#include "core/tensor/band_solve.h"
#include "core/tensor/univariate.h"

typedef struct {
  int dim;
  sb_field field;
  const double *scaling;
  sb_band_factor factor[SB_MAX_DIM];
} solver;

static sb_status apply(void *context, const double *x, double *y) {
  const solver *s = context;
  sb_multiply(s->field.count, s->scaling, x, y);
  for (int d = 0; d < s->dim; d++)
    sb_band_solve(&s->factor[d], s->field.size, d, y);
  sb_multiply(s->field.count, s->scaling, y, y);
  return SB_OK;
}

static double scaling_at(const sb_discretization *discretization, sb_index unknown) {
  const sb_space *space = &discretization->space;
  sb_index index[SB_MAX_DIM];
  double xi[SB_MAX_DIM] = {0};
  sb_map_point point;
  sb_field_index(&space->pressure, unknown, index);
  for (int d = 0; d < space->dim; d++)
    xi[d] = sb_bspline_centroid(&space->axis[d].basis[SB_LOW], index[d]);
  sb_map_evaluate(&discretization->settings.problem->map, xi, &point);
  return sqrt(sb_stress_factor(&discretization->settings) * fabs(point.determinant));
}

sb_status sb_fitted_mass_create(sb_arena *arena, const sb_discretization *discretization,
                                sb_fitted_mass *mass) {
  const sb_space *space = &discretization->space;
  const bool affine = sb_map_is_affine(&discretization->settings.problem->map);
  const double first = scaling_at(discretization, 0);
  solver *s = NULL;
  SB_ALLOC(arena, s, 1);
  SB_ALLOC(arena, mass->scaling, space->n_p);
#pragma omp parallel for schedule(static)
  for (sb_index i = 0; i < space->n_p; i++)
    mass->scaling[i] = affine ? first : scaling_at(discretization, i);
  *s = (solver){space->dim, space->pressure, mass->scaling};
  SB_TRY(sb_kronecker_create(arena, space->dim, 1, &mass->parametric));
  sb_kronecker_term *term = &mass->parametric.terms[mass->parametric.count++];
  for (int d = 0; d < space->dim; d++) {
    const sb_factor functions = sb_field_factor(&space->pressure, d, 0);
    SB_TRY(sb_univariate_matrix(arena, &space->axis[d], functions, functions, &term->band[d]));
    SB_TRY(sb_band_factorize(arena, &term->band[d], &s->factor[d]));
  }
  mass->inverse = (sb_operator){space->n_p, apply, s};
  return SB_OK;
}

sb_status sb_fitted_mass_matrix(sb_arena *arena, const sb_fitted_mass *mass, const sb_csr *pattern,
                                sb_csr *matrix) {
  SB_TRY(sb_kronecker_matrix(arena, &mass->parametric, pattern, matrix));
  for (sb_index row = 0; row < matrix->rows; row++)
    for (sb_index e = matrix->start[row]; e < matrix->start[row + 1]; e++)
      matrix->value[e] /= mass->scaling[row] * mass->scaling[matrix->column[e]];
  return SB_OK;
}
