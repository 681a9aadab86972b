#include "core/fits/mass.h"

#include "core/kronecker/band_solve.h"
#include "core/kronecker/univariate.h"
#include "core/linalg/compose.h"
#include "core/linalg/vector.h"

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

/* At the centroids of one line of pressure functions. */
static void scale_line(const sb_patch *patch, sb_index line, double *scaling) {
  const sb_space *space = &patch->space;
  const sb_index length = space->pressure.size[0];
  sb_index index[SB_MAX_DIM];
  double across[SB_MAX_DIM] = {0};
  sb_field_index(&space->pressure, line * length, index);
  for (int d = 1; d < SB_MIN(space->dim, SB_MAX_DIM); d++)
    across[d] = sb_bspline_centroid(&space->axis[d].basis[SB_LOW], index[d]);
  for (sb_index first = 0; first < length; first += SB_MAP_BATCH) {
    const int count = SB_MIN(SB_MAP_BATCH, length - first);
    double along[SB_MAP_BATCH];
    sb_map_point points[SB_MAP_BATCH];
    for (int i = 0; i < count; i++)
      along[i] = sb_bspline_centroid(&space->axis[0].basis[SB_LOW], index[0] + first + i);
    sb_map_evaluate_line(&patch->shape->map, across, along, count, points);
    for (int i = 0; i < count; i++)
      scaling[line * length + first + i] =
          sqrt(sb_stress_factor(&patch->settings) * fabs(points[i].determinant));
  }
}

/* With room for the scaling. */
static sb_status factor_patches(sb_arena *arena, const sb_discretization *discretization,
                                sb_fitted_mass *mass) {
  solver *solvers = NULL;
  sb_diagonal_block *blocks = NULL;
  SB_ALLOC(arena, solvers, discretization->patch_count);
  SB_ALLOC(arena, blocks, discretization->patch_count);
  SB_ALLOC(arena, mass->scaling, discretization->n_p);
  SB_TRY(sb_kronecker_create(arena, discretization->dim, discretization->patch_count,
                             &mass->parametric));
  for (int p = 0; p < discretization->patch_count; p++) {
    const sb_space *space = &discretization->patches[p].space;
    const sb_index first = discretization->patches[p].first_pressure;
    sb_kronecker_term *term = &mass->parametric.terms[mass->parametric.count++];
    *term = (sb_kronecker_term){.row_offset = first, .column_offset = first};
    solvers[p] =
        (solver){.dim = space->dim, .field = space->pressure, .scaling = mass->scaling + first};
    blocks[p] = (sb_diagonal_block){first, {space->n_p, apply, &solvers[p]}};
    for (int d = 0; d < space->dim; d++) {
      const sb_factor functions = sb_field_factor(&space->pressure, d, 0);
      SB_TRY(sb_univariate_matrix(arena, &space->axis[d], functions, functions, &term->band[d]));
      SB_TRY(sb_band_factorize(arena, &term->band[d], &solvers[p].factor[d]));
    }
  }
  return sb_blocks_operator(arena, blocks, discretization->patch_count, &mass->inverse);
}

sb_status sb_fitted_mass_create(sb_arena *arena, const sb_discretization *discretization,
                                sb_fitted_mass *mass) {
  SB_TRY(factor_patches(arena, discretization, mass));
  mass->exact = true;
  for (int p = 0; p < discretization->patch_count; p++) {
    const sb_patch *patch = &discretization->patches[p];
    mass->exact = mass->exact && sb_map_is_affine(&patch->shape->map);
#pragma omp parallel for schedule(static)
    for (sb_index line = 0; line < patch->space.n_p / patch->space.pressure.size[0]; line++)
      scale_line(patch, line, mass->scaling + patch->first_pressure);
  }
  return SB_OK;
}

sb_status sb_lumped_fit_create(sb_arena *arena, const sb_discretization *discretization,
                               const sb_operator *q, sb_fitted_mass *mass) {
  double *work = NULL;
  SB_TRY(factor_patches(arena, discretization, mass));
  mass->exact = false;
  SB_ALLOC(arena, work, discretization->n_p);
  for (sb_index i = 0; i < discretization->n_p; i++)
    work[i] = 1;
  SB_TRY(sb_apply(q, work, mass->scaling));
  SB_TRY(sb_pressure_weights(arena, discretization, &work));
  for (sb_index i = 0; i < discretization->n_p; i++)
    mass->scaling[i] = sqrt(fabs(work[i]) / mass->scaling[i]);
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
