#include "core/fits/biharmonic.h"

#include "core/discretization/de_rham.h"
#include "core/discretization/edges.h"
#include "core/fits/separable.h"
#include "core/kronecker/diagonalization.h"
#include "core/linalg/compose.h"

/* For each part of the curl, with its derivative ∂: the squares of ∂∂ψ, and of ∂ψ's derivative
 * along the edges. The two parts share the mixed derivative. */
enum { PURE = 0, MIXED = PURE + SB_CURL_PARTS, ALONG, TERMS = ALONG + SB_CURL_PARTS };

typedef struct {
  const sb_space *space;
  int direction;
  sb_curl_part parts[SB_CURL_PARTS];
  sb_separable second[TERMS];
  double first[SB_CURL_PARTS]
              [SB_FIT_SAMPLES]; /* the factor of (∂ψ)², over the pure term's weights across ∂ */
} potential_fit;

static int term_count(const potential_fit *fit) {
  return fit->space->dim == 2 ? ALONG : TERMS;
}

/* The number of the partial ∂_d û_c; with d = −1, of û_c. */
static int partial_of(const potential_fit *fit, int part, int d) {
  return fit->parts[part].component * (fit->space->dim + 1) + 1 + d;
}

static sb_partial_pair square_of(int partial) {
  return (sb_partial_pair){partial, partial};
}

/* The mixed derivative is ∂_j û_j = −∂_k û_k, and integration by parts turns ∂_j²ψ ∂_k²ψ into its
 * square too. */
static sb_status fit_factors(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                             potential_fit *fit) {
  enum { OTHER_MIXED = TERMS, BOTH_MIXED, BOTH_PURE, FIRST, SAMPLED = FIRST + SB_CURL_PARTS };
  sb_partial_pair pairs[SAMPLED] = {0};
  sb_samples samples[SAMPLED];
  for (int p = 0; p < SB_CURL_PARTS; p++) {
    pairs[PURE + p] = square_of(partial_of(fit, p, fit->parts[p].derivative));
    pairs[p ? OTHER_MIXED : MIXED] = square_of(partial_of(fit, p, fit->parts[p].component));
    pairs[FIRST + p] = square_of(partial_of(fit, p, -1));
    if (patch->space.dim == 3)
      pairs[ALONG + p] = square_of(partial_of(fit, p, fit->direction));
  }
  pairs[BOTH_MIXED] = (sb_partial_pair){pairs[MIXED].test, pairs[OTHER_MIXED].test};
  pairs[BOTH_PURE] = (sb_partial_pair){pairs[PURE].test, pairs[PURE + 1].test};
  SB_TRY(sb_sample_factors(arena, patch, form, pairs, SAMPLED, samples));
  for (int n = 0; n < samples->count; n++)
    samples[MIXED].value[n] += samples[OTHER_MIXED].value[n] -
                               2 * (samples[BOTH_MIXED].value[n] + samples[BOTH_PURE].value[n]);
  for (int t = 0; t < term_count(fit); t++)
    sb_separable_fit(&samples[t], &fit->second[t]);
  for (int p = 0; p < SB_CURL_PARTS; p++) {
    const int d = fit->parts[p].derivative;
    sb_separable across = fit->second[PURE + p];
    sb_zero(SB_FIT_SAMPLES, across.log[d]);
    sb_mean_ratios(&samples[FIRST + p], &across, d, fit->first[p]);
  }
  return SB_OK;
}

static sb_factor functions_of(const potential_fit *fit, int d, int derivative) {
  const sb_axis *axis = &fit->space->axis[d];
  if (d == fit->direction)
    return (sb_factor){SB_LOW, 0, axis->basis[SB_LOW].count, derivative};
  return (sb_factor){SB_HIGH, 1, axis->basis[SB_HIGH].count - 2, derivative};
}

/* Dᵀ (K + M) D, in the derivatives of ψ. */
static sb_status fourth_order(sb_arena *arena, const potential_fit *fit, int part, double penalty,
                              sb_band *band) {
  const int d = fit->parts[part].derivative;
  const sb_axis *axis = &fit->space->axis[d];
  const sb_factor values = {.basis = SB_LOW, .size = axis->basis[SB_LOW].count};
  const sb_factor derivatives = {.basis = SB_LOW, .size = values.size, .derivative = 1};
  sb_band derivative;
  sb_band transpose;
  sb_band stiffness;
  sb_band half;
  SB_TRY(sb_separable_matrix(arena, axis, derivatives, fit->second[PURE + part].log[d], penalty,
                             &stiffness));
  sb_add_weighted_matrix(axis, values, NULL, fit->first[part], &stiffness);
  SB_TRY(sb_derivative_band(arena, axis, &derivative));
  SB_TRY(sb_band_transpose(arena, &derivative, &transpose));
  SB_TRY(sb_band_product(arena, &stiffness, &derivative, &half));
  return sb_band_product(arena, &transpose, &half, band);
}

/* The order of a term's derivative in one direction. */
static int order_of(const potential_fit *fit, int term, int d) {
  if (term == MIXED)
    return d != fit->direction;
  if (term < MIXED)
    return d == fit->parts[term - PURE].derivative ? 2 : 0;
  return d == fit->direction || d == fit->parts[term - ALONG].derivative;
}

/* Along the edges a derivative meets the walls' Nitsche terms too. */
static sb_status create_band(sb_arena *arena, const potential_fit *fit, int term, int d,
                             double penalty, sb_band *band) {
  const int order = order_of(fit, term, d);
  if (order == 2)
    return fourth_order(arena, fit, term - PURE, penalty, band);
  return sb_separable_matrix(arena, &fit->space->axis[d], functions_of(fit, d, order),
                             fit->second[term].log[d],
                             d == fit->direction && order == 1 ? penalty : 0, band);
}

static sb_status build(sb_arena *arena, const potential_fit *fit, double penalty,
                       sb_operator *inverse) {
  const int dim = SB_MIN(fit->space->dim, SB_MAX_DIM);
  sb_kronecker_term terms[TERMS] = {{0}};
  sb_eigenbases known = {0};
  sb_eigenbasis bases[SB_MAX_DIM];
  for (int t = 0; t < term_count(fit); t++)
    for (int d = 0; d < dim; d++)
      SB_TRY(create_band(arena, fit, t, d, penalty, &terms[t].band[d]));
  for (int p = 0; p < SB_CURL_PARTS; p++) {
    const int d = fit->parts[p].derivative;
    SB_TRY(sb_eigenbasis_find(arena, &known, &terms[PURE + p].band[d], &terms[PURE + 1 - p].band[d],
                              &bases[d]));
  }
  if (dim == 3)
    SB_TRY(sb_eigenbasis_find(arena, &known, &terms[ALONG].band[fit->direction],
                              &terms[PURE].band[fit->direction], &bases[fit->direction]));
  return sb_diagonalized_inverse(arena, &(sb_kronecker_sum){dim, term_count(fit), terms}, bases,
                                 false, inverse);
}

sb_status sb_biharmonic_inverse(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                                int direction, sb_operator *inverse) {
  potential_fit fit = {
      &patch->space, direction, {sb_curl_part_of(direction, 0), sb_curl_part_of(direction, 1)}};
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(fit_factors(scratch, patch, form, &fit));
  sb_arena_free(scratch);
  for (int attempt = 0; attempt < SB_FIT_ATTEMPTS; attempt++) {
    const sb_status status =
        build(arena, &fit, sb_fitted_penalty(&patch->settings, attempt), inverse);
    if (status != SB_NOT_DEFINITE)
      return status;
  }
  return SB_NOT_DEFINITE;
}

sb_status sb_fd_solenoidal(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                           sb_operator *inverse) {
  sb_kronecker_sum sum;
  sb_operator curl;
  sb_operator curl_transpose;
  sb_operator blocks;
  SB_TRY(sb_biharmonic_inverse(arena, patch, form, 0, &blocks));
  for (int direction = 1; direction < SB_MAX_DIM; direction++) {
    sb_operator next;
    SB_TRY(sb_biharmonic_inverse(arena, patch, form, direction, &next));
    SB_TRY(sb_block_diagonal_operator(arena, blocks, next, &blocks));
  }
  SB_TRY(sb_curl_sum(arena, &patch->space, &sum));
  SB_TRY(sb_kronecker_pair(arena, &sum, &curl, &curl_transpose));
  SB_TRY(sb_product_operator(arena, blocks, curl_transpose, inverse));
  return sb_product_operator(arena, curl, *inverse, inverse);
}
