#include "core/fits/poisson_fit.h"

#include "core/discretization/de_rham.h"
#include "core/kronecker/diagonalization.h"
#include "core/kronecker/univariate.h"

#include <math.h>
#include <string.h>

/* Lifts the eigenvalue 0 to about this share of the next one. */
static const double regularization = 1e-4;

static sb_status inverse_mass_diagonal(sb_arena *arena, const sb_axis *axis, sb_factor functions,
                                       sb_band *band) {
  sb_band mass;
  SB_TRY(sb_univariate_matrix(arena, axis, functions, functions, &mass));
  SB_TRY(sb_band_identity(arena, mass.rows, band));
  for (sb_index i = 0; i < mass.rows; i++)
    band->value[i] = 1 / sb_band_entry(&mass, i, i);
  return SB_OK;
}

/* The geometric mean of a component's weights over the product of these diagonals. */
static double mean_factor(const sb_space *space, int c, const double *weights, const sb_band *along,
                          const sb_band across[SB_MAX_DIM]) {
  const sb_field *field = &space->velocity[c];
  double mean = 0;
  SB_ASSUME(space->dim <= SB_MAX_DIM);
  for (sb_index i = 0; i < field->count; i++) {
    sb_index index[SB_MAX_DIM];
    double ratio = weights[field->offset + i];
    sb_field_index(field, i, index);
    for (int d = 0; d < space->dim; d++)
      ratio /= (d == c ? along : &across[d])->value[index[d] - field->begin[d]];
    mean += log(ratio) / field->count;
  }
  return exp(mean);
}

sb_status sb_fd_poisson(sb_arena *arena, const sb_space *space, const double *weights,
                        sb_operator *inverse) {
  sb_kronecker_term terms[SB_MAX_DIM] = {{0}};
  sb_band masses[SB_MAX_DIM] = {{0}};
  sb_eigenbasis bases[SB_MAX_DIM];
  sb_eigenbases known = {0};
  for (int d = 0; d < space->dim; d++)
    SB_TRY(inverse_mass_diagonal(arena, &space->axis[d], sb_field_factor(&space->pressure, d, 0),
                                 &masses[d]));
  for (int c = 0; c < space->dim; c++) {
    sb_band along;
    sb_band derivative;
    sb_band transpose;
    sb_band half;
    sb_band *stiffness = &terms[c].band[c];
    memcpy(terms[c].band, masses, sizeof masses);
    SB_TRY(inverse_mass_diagonal(arena, &space->axis[c], sb_field_factor(&space->velocity[c], c, 0),
                                 &along));
    SB_TRY(sb_derivative_band(arena, &space->axis[c], &derivative));
    SB_TRY(sb_band_transpose(arena, &derivative, &transpose));
    SB_TRY(sb_band_product(arena, &derivative, &along, &half));
    SB_TRY(sb_band_product(arena, &half, &transpose, stiffness));
    sb_band_scale(mean_factor(space, c, weights, &along, masses), stiffness);
    for (sb_index i = 0; i < stiffness->rows; i++)
      *sb_band_at(stiffness, i, i) *= 1 + regularization / stiffness->rows / stiffness->rows;
    SB_TRY(sb_eigenbasis_find(arena, &known, stiffness, &masses[c], &bases[c]));
  }
  return sb_diagonalized_inverse(arena, &(sb_kronecker_sum){space->dim, space->dim, terms}, bases,
                                 false, inverse);
}
