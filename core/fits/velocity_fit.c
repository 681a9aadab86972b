#include "core/fits/velocity_fit.h"

#include "core/fits/separable.h"
#include "core/kronecker/diagonalization.h"
#include "core/linalg/compose.h"

/* The factor of (∂_d û_c)² in the viscous form, for which = (c, d). */
static double diffusivity(const sb_settings *settings, const sb_map_point *point,
                          const int which[2]) {
  double column = 0;
  for (int i = 0; i < SB_MAX_DIM; i++)
    column += point->jacobian[i][which[0]] * point->jacobian[i][which[0]];
  const bool transposed_too = settings->form == SB_SYMMETRIC_GRADIENT && which[0] == which[1];
  return settings->nu / fabs(point->determinant) *
         (column * sb_inverse_metric(point, which[1], which[1]) + transposed_too);
}

/* One basis diagonalizes only two matrices. So the terms that do not differentiate in direction j
 * share one weight there, with mean 1, and each keeps its size in its own direction. */
static void share_masses(int dim, sb_separable fits[SB_MAX_DIM], sb_separable *masses) {
  double moved[SB_MAX_DIM] = {0};
  *masses = (sb_separable){0};
  for (int d = 0; d < dim; d++)
    for (int j = 0; j < dim; j++) {
      double mean = 0;
      for (int i = 0; i < SB_FIT_SAMPLES && j != d; i++)
        mean += (fits[d].log[j][i] - fits[d].log[j][0]) / SB_FIT_SAMPLES;
      for (int i = 0; i < SB_FIT_SAMPLES && j != d; i++)
        masses->log[j][i] += (fits[d].log[j][i] - fits[d].log[j][0] - mean) / (dim - 1);
      moved[d] += j != d ? mean + fits[d].log[j][0] : 0;
    }
  for (int d = 0; d < dim; d++)
    for (int i = 0; i < SB_FIT_SAMPLES; i++)
      fits[d].log[d][i] += moved[d];
}

static sb_status add_component(sb_arena *arena, const sb_patch *patch, int c, double penalty,
                               sb_eigenbases *known, sb_kronecker_sum *sum, sb_operator *inverse) {
  const sb_space *space = &patch->space;
  const sb_field *field = &space->velocity[c];
  const sb_kronecker_sum own = {space->dim, space->dim, sum->terms + sum->count};
  sb_separable fits[SB_MAX_DIM];
  sb_separable masses;
  sb_eigenbasis bases[SB_MAX_DIM];
  for (int d = 0; d < space->dim; d++) {
    sb_separable_fit(patch, diffusivity, (const int[2]){c, d}, &fits[d]);
    own.terms[d] = (sb_kronecker_term){field->offset, field->offset};
  }
  share_masses(space->dim, fits, &masses);
  for (int j = 0; j < space->dim; j++) {
    sb_band stiffness;
    sb_band mass;
    SB_TRY(sb_separable_matrix(arena, &space->axis[j], sb_field_factor(field, j, 1), fits[j].log[j],
                               penalty, &stiffness));
    SB_TRY(sb_separable_matrix(arena, &space->axis[j], sb_field_factor(field, j, 0), masses.log[j],
                               0, &mass));
    SB_TRY(sb_eigenbasis_find(arena, known, &stiffness, &mass, &bases[j]));
    for (int d = 0; d < space->dim; d++)
      own.terms[d].band[j] = d == j ? stiffness : mass;
  }
  sum->count += own.count;
  return sb_diagonalized_inverse(arena, &own, bases, false, inverse);
}

static sb_status build(sb_arena *arena, const sb_patch *patch, double penalty,
                       sb_kronecker_sum *sum, sb_operator *inverse) {
  const int dim = patch->space.dim;
  sb_eigenbases known = {0};
  SB_TRY(sb_kronecker_create(arena, dim, dim * dim, sum));
  SB_TRY(add_component(arena, patch, 0, penalty, &known, sum, inverse));
  for (int c = 1; c < dim; c++) {
    sb_operator next;
    SB_TRY(add_component(arena, patch, c, penalty, &known, sum, &next));
    SB_TRY(sb_block_diagonal_operator(arena, *inverse, next, inverse));
  }
  return SB_OK;
}

sb_status sb_fd_velocity(sb_arena *arena, const sb_patch *patch, sb_kronecker_sum *sum,
                         sb_operator *inverse) {
  sb_status status = SB_NOT_DEFINITE;
  for (int attempt = 0; attempt < SB_FIT_ATTEMPTS && status == SB_NOT_DEFINITE; attempt++)
    status = build(arena, patch, sb_fitted_penalty(&patch->settings, attempt), sum, inverse);
  return status;
}
