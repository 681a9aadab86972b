#include "core/fits/samples.h"

#include "core/physics/momentum.h"
#include "core/quadrature/frozen.h"

static int total_order(const sb_partial *partial) {
  return partial->order[0] + partial->order[1] + partial->order[2];
}

static bool mixes_orders(const sb_frozen_form *frozen) {
  const sb_partials *partials = &frozen->partials;
  for (int s = 0; s < partials->count; s++)
    for (int t = 0; t < partials->count; t++) {
      if (total_order(&partials->at[s]) == total_order(&partials->at[t]))
        continue;
      for (int lane = 0; lane < SB_LANES; lane++)
        if (fabs(sb_frozen_factor(frozen, s, t, lane)) > 0)
          return true;
    }
  return false;
}

static sb_status refuse(const sb_term *term) {
  return SB_FAIL(SB_BAD_INPUT, "fd cannot fit the %s term", term->name);
}

static double middle(int interval) {
  return (interval + 0.5) / SB_FIT_SAMPLES;
}

/* Adds a term's share to the samples from number `first` on, as far as a vector reaches. */
static sb_status sample_term(const sb_patch *patch, const sb_weak_form *term, int first,
                             const sb_partial_pair *pairs, int count, const sb_samples *samples) {
  double across[SB_MAX_DIM] = {0};
  double along[SB_LANES];
  sb_frozen_form frozen;
  for (int d = 1; d < SB_MIN(samples->dim, SB_MAX_DIM); d++)
    across[d] = middle(sb_sample_index(samples, first, d));
  for (int lane = 0; lane < SB_LANES; lane++)
    along[lane] = middle(sb_sample_index(samples, first + lane, 0));
  sb_freeze_form(patch, term, SB_INTERIOR, across, along, &frozen);
  if (mixes_orders(&frozen))
    return refuse(term->terms[0]);
  for (int p = 0; p < count; p++)
    for (int lane = 0; lane < SB_MIN(SB_LANES, samples->count); lane++)
      samples[p].value[first + lane] +=
          sb_frozen_factor(&frozen, pairs[p].test, pairs[p].trial, lane);
  return SB_OK;
}

sb_status sb_sample_factors(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                            const sb_partial_pair *pairs, int count, sb_samples *samples) {
  const int dim = patch->space.dim;
  const int side = sb_patch_is_affine(patch) ? 1 : SB_FIT_SAMPLES;
  const int points = side * side * (dim == 3 ? side : 1);
  for (int p = 0; p < count; p++) {
    samples[p] = (sb_samples){.dim = dim, .count = points, .side = side};
    SB_ALLOC(arena, samples[p].value, points);
  }
  for (int t = 0; t < form->count; t++) {
    const sb_term *term = form->terms[t];
    const sb_weak_form alone = sb_form_of_term(form->unknowns, term);
    if (term->uses_wind)
      return sb_require_symmetry(false, "fd");
    if (!term->symmetric || (term->on_face && term != &sb_viscous_term))
      return refuse(term);
    for (int first = 0; first < points; first += SB_LANES)
      SB_TRY(sample_term(patch, &alone, first, pairs, count, samples));
  }
  return SB_OK;
}
