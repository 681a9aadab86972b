#include "core/fits/biharmonic.h"

#include "core/discretization/de_rham.h"
#include "core/fits/separable.h"
#include "core/kronecker/diagonalization.h"
#include "core/quadrature/factors.h"

#include <string.h>

enum { MIXED = 2, TERMS }; /* after the terms of ∂₀² and of ∂₁² */

typedef struct {
  sb_separable second[TERMS]; /* the factors of (∂₀²ψ)², (∂₁²ψ)² and (∂₀∂₁ψ)² */
  double first[2][SB_FIT_SAMPLES]; /* that of (∂_d ψ)², over the weight of (∂_d²ψ)² across direction
                                      d */
} stream_fit;

/* Integration by parts turns ∂₀²ψ ∂₁²ψ into (∂₀∂₁ψ)². */
static sb_status fit_factors(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                             stream_fit *fit) {
  enum { CROSSED = TERMS, FIRST };
  static const sb_partial_pair pairs[] = {
      {SB_PSI_00, SB_PSI_00},           {SB_PSI_11, SB_PSI_11},
      [MIXED] = {SB_PSI_01, SB_PSI_01}, [CROSSED] = {SB_PSI_00, SB_PSI_11},
      [FIRST] = {SB_PSI_0, SB_PSI_0},   {SB_PSI_1, SB_PSI_1}};
  const sb_weak_form on_curls = sb_form_on(SB_ON_STREAM, *form);
  sb_samples samples[SB_COUNT(pairs)];
  SB_TRY(sb_sample_factors(arena, patch, &on_curls, pairs, SB_COUNT(pairs), samples));
  for (int n = 0; n < samples->count; n++)
    samples[MIXED].value[n] += 2 * samples[CROSSED].value[n];
  for (int t = 0; t < TERMS; t++)
    sb_separable_fit(&samples[t], &fit->second[t]);
  for (int d = 0; d < 2; d++) {
    sb_separable across = {0};
    memcpy(across.log[1 - d], fit->second[d].log[1 - d], sizeof across.log[1 - d]);
    sb_mean_ratios(&samples[FIRST + d], &across, d, fit->first[d]);
  }
  return SB_OK;
}

/* Dᵀ (K + M) D, in the derivatives of ψ. */
static sb_status fourth_order(sb_arena *arena, const sb_axis *axis, const stream_fit *fit, int d,
                              double penalty, sb_band *band) {
  const sb_factor values = {.basis = SB_LOW, .size = axis->basis[SB_LOW].count};
  const sb_factor derivatives = {.basis = SB_LOW, .size = values.size, .derivative = 1};
  sb_band derivative;
  sb_band transpose;
  sb_band stiffness;
  sb_band half;
  SB_TRY(sb_separable_matrix(arena, axis, derivatives, fit->second[d].log[d], penalty, &stiffness));
  sb_add_weighted_matrix(axis, values, NULL, fit->first[d], &stiffness);
  SB_TRY(sb_derivative_band(arena, axis, &derivative));
  SB_TRY(sb_band_transpose(arena, &derivative, &transpose));
  SB_TRY(sb_band_product(arena, &stiffness, &derivative, &half));
  return sb_band_product(arena, &transpose, &half, band);
}

static sb_status build(sb_arena *arena, const sb_space *space, const stream_fit *fit,
                       double penalty, sb_operator *inverse) {
  sb_kronecker_term terms[TERMS] = {{0}};
  sb_eigenbases known = {0};
  sb_eigenbasis bases[SB_MAX_DIM];
  for (int d = 0; d < 2; d++) {
    const sb_axis *axis = &space->axis[d];
    const sb_field *field =
        &space->velocity[d]; /* in direction d it has the stream function's basis */
    SB_TRY(fourth_order(arena, axis, fit, d, penalty, &terms[d].band[d]));
    SB_TRY(sb_separable_matrix(arena, axis, sb_field_factor(field, d, 0), fit->second[1 - d].log[d],
                               0, &terms[1 - d].band[d]));
    SB_TRY(sb_separable_matrix(arena, axis, sb_field_factor(field, d, 1), fit->second[MIXED].log[d],
                               0, &terms[MIXED].band[d]));
    SB_TRY(sb_eigenbasis_find(arena, &known, &terms[d].band[d], &terms[1 - d].band[d], &bases[d]));
  }
  return sb_diagonalized_inverse(arena, &(sb_kronecker_sum){2, TERMS, terms}, bases, false,
                                 inverse);
}

sb_status sb_biharmonic_inverse(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                                sb_operator *inverse) {
  stream_fit fit;
  SB_TRY(fit_factors(arena, patch, form, &fit));
  for (int attempt = 0; attempt < SB_FIT_ATTEMPTS; attempt++) {
    const sb_status status =
        build(arena, &patch->space, &fit, sb_fitted_penalty(&patch->settings, attempt), inverse);
    if (status != SB_NOT_DEFINITE)
      return status;
  }
  return SB_NOT_DEFINITE;
}
