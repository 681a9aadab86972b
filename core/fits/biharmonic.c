#include "core/fits/biharmonic.h"

#include "core/discretization/de_rham.h"
#include "core/fits/separable.h"
#include "core/kronecker/diagonalization.h"

enum { MIXED = 2, TERMS }; /* after the terms of ∂₀² and of ∂₁² */

/* The factor of (∂_i∂_j ψ)² in ν |det DF| (Δψ)², for which = (i, j). */
static double rigidity(const sb_settings *settings, const sb_map_point *point, const int which[2]) {
  const double skew = sb_inverse_metric(point, 0, 1);
  const double product =
      sb_inverse_metric(point, which[0], which[0]) * sb_inverse_metric(point, which[1], which[1]);
  return settings->nu * fabs(point->determinant) *
         (which[0] == which[1] ? product : 2 * product + 4 * skew * skew);
}

static sb_status fourth_order(sb_arena *arena, const sb_axis *axis,
                              const double log[SB_FIT_SAMPLES], double penalty, sb_band *band) {
  sb_band derivative;
  sb_band transpose;
  sb_band stiffness;
  sb_band half;
  SB_TRY(sb_separable_matrix(arena, axis, (sb_factor){SB_LOW, 0, axis->basis[SB_LOW].count, 1}, log,
                             penalty, &stiffness));
  SB_TRY(sb_derivative_band(arena, axis, &derivative));
  SB_TRY(sb_band_transpose(arena, &derivative, &transpose));
  SB_TRY(sb_band_product(arena, &stiffness, &derivative, &half));
  return sb_band_product(arena, &transpose, &half, band);
}

static sb_status build(sb_arena *arena, const sb_space *space, const sb_separable fits[TERMS],
                       double penalty, sb_operator *inverse) {
  sb_kronecker_term terms[TERMS] = {{0}};
  sb_eigenbases known = {0};
  sb_eigenbasis bases[SB_MAX_DIM];
  for (int d = 0; d < 2; d++) {
    const sb_axis *axis = &space->axis[d];
    const sb_field *field =
        &space->velocity[d]; /* in direction d it has the stream function's basis */
    SB_TRY(fourth_order(arena, axis, fits[d].log[d], penalty, &terms[d].band[d]));
    SB_TRY(sb_separable_matrix(arena, axis, sb_field_factor(field, d, 0), fits[1 - d].log[d], 0,
                               &terms[1 - d].band[d]));
    SB_TRY(sb_separable_matrix(arena, axis, sb_field_factor(field, d, 1), fits[MIXED].log[d], 0,
                               &terms[MIXED].band[d]));
    SB_TRY(sb_eigenbasis_find(arena, &known, &terms[d].band[d], &terms[1 - d].band[d], &bases[d]));
  }
  return sb_diagonalized_inverse(arena, &(sb_kronecker_sum){2, TERMS, terms}, bases, false,
                                 inverse);
}

sb_status sb_biharmonic_inverse(sb_arena *arena, const sb_patch *patch, sb_operator *inverse) {
  static const int derivatives[TERMS][2] = {{0, 0}, {1, 1}, {0, 1}};
  sb_separable fits[TERMS];
  for (int t = 0; t < TERMS; t++)
    sb_separable_fit(patch, rigidity, derivatives[t], &fits[t]);
  sb_status status = SB_NOT_DEFINITE;
  for (int attempt = 0; attempt < SB_FIT_ATTEMPTS && status == SB_NOT_DEFINITE; attempt++)
    status =
        build(arena, &patch->space, fits, sb_fitted_penalty(&patch->settings, attempt), inverse);
  return status;
}
