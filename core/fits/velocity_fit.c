#include "core/fits/velocity_fit.h"

#include "core/fits/separable.h"
#include "core/geometry/piola.h"
#include "core/kronecker/diagonalization.h"
#include "core/linalg/compose.h"

/* The factors of (∂_d û_c)² and of û_c² for one component c. */
typedef struct {
  sb_separable stiffness[SB_MAX_DIM];
  sb_separable mass; /* the weights of the directions that a term does not differentiate in */
  sb_additive value; /* with those weights */
} component_fit;

/* One basis diagonalizes only two matrices. So the terms that do not differentiate in direction j
 * share one weight there, whose logarithm has the mean 0, and each keeps its size in its own
 * direction. */
static void share_masses(int dim, component_fit *fit) {
  for (int d = 0; d < dim; d++)
    for (int j = 0; j < dim; j++) {
      const double *across = fit->stiffness[d].log[j];
      double mean_rise = 0; /* above the first, so that a constant gives exactly 0 */
      if (j == d)
        continue;
      for (int i = 0; i < SB_FIT_SAMPLES; i++)
        mean_rise += (across[i] - across[0]) / SB_FIT_SAMPLES;
      for (int i = 0; i < SB_FIT_SAMPLES; i++) {
        fit->mass.log[j][i] += (across[i] - across[0] - mean_rise) / (dim - 1);
        fit->stiffness[d].log[d][i] += across[0] + mean_rise;
      }
    }
}

static sb_status fit_components(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                                component_fit fits[SB_MAX_DIM]) {
  const int dim = SB_MIN(patch->space.dim, SB_MAX_DIM);
  sb_arena *scratch = NULL;
  sb_partial_pair squares[SB_MAX_DIM * SB_MAX_PARTIALS];
  sb_samples samples[SB_MAX_DIM * SB_MAX_PARTIALS];
  for (int s = 0; s < SB_COUNT(squares); s++)
    squares[s] = (sb_partial_pair){s, s};
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_sample_factors(scratch, patch, form, squares, dim * (dim + 1), samples));
  for (int c = 0; c < dim; c++) {
    const sb_samples *own = samples + (size_t)c * (dim + 1);
    for (int d = 0; d < dim; d++)
      sb_separable_fit(&own[1 + d], &fits[c].stiffness[d]);
    share_masses(dim, &fits[c]);
    sb_additive_fit(&own[0], &fits[c].mass, &fits[c].value);
  }
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status add_component(sb_arena *arena, const sb_space *space, int c,
                               const component_fit *fit, double penalty, sb_eigenbases *known,
                               sb_kronecker_sum *sum, sb_operator *inverse) {
  const sb_field *field = &space->velocity[c];
  const sb_kronecker_sum own = {space->dim, space->dim, sum->terms + sum->count};
  sb_eigenbasis bases[SB_MAX_DIM];
  for (int d = 0; d < space->dim; d++)
    own.terms[d] = (sb_kronecker_term){field->offset, field->offset};
  for (int j = 0; j < space->dim; j++) {
    const sb_axis *axis = &space->axis[j];
    const sb_factor values = sb_field_factor(field, j, 0);
    const sb_factor derivatives = sb_field_factor(field, j, 1);
    sb_band stiffness;
    sb_band mass;
    SB_TRY(sb_separable_matrix(arena, axis, derivatives, fit->stiffness[j].log[j], penalty,
                               &stiffness));
    sb_add_weighted_matrix(axis, values, fit->mass.log[j], fit->value.share[j], &stiffness);
    SB_TRY(sb_separable_matrix(arena, axis, values, fit->mass.log[j], 0, &mass));
    SB_TRY(sb_eigenbasis_find(arena, known, &stiffness, &mass, &bases[j]));
    for (int d = 0; d < space->dim; d++)
      own.terms[d].band[j] = d == j ? stiffness : mass;
  }
  sum->count += own.count;
  return sb_diagonalized_inverse(arena, &own, bases, false, inverse);
}

static sb_status build(sb_arena *arena, const sb_space *space, const component_fit fits[SB_MAX_DIM],
                       double penalty, sb_kronecker_sum *sum, sb_operator *inverse) {
  sb_eigenbases known = {0};
  SB_TRY(sb_kronecker_create(arena, space->dim, space->dim * space->dim, sum));
  SB_TRY(add_component(arena, space, 0, &fits[0], penalty, &known, sum, inverse));
  for (int c = 1; c < space->dim; c++) {
    sb_operator next;
    SB_TRY(add_component(arena, space, c, &fits[c], penalty, &known, sum, &next));
    SB_TRY(sb_block_diagonal_operator(arena, *inverse, next, inverse));
  }
  return SB_OK;
}

sb_status sb_fd_velocity(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                         sb_kronecker_sum *sum, sb_operator *inverse) {
  component_fit fits[SB_MAX_DIM] = {0};
  SB_TRY(fit_components(arena, patch, form, fits));
  for (int attempt = 0; attempt < SB_FIT_ATTEMPTS; attempt++) {
    const sb_status status = build(arena, &patch->space, fits,
                                   sb_fitted_penalty(&patch->settings, attempt), sum, inverse);
    if (status != SB_NOT_DEFINITE)
      return status;
  }
  return SB_NOT_DEFINITE;
}
