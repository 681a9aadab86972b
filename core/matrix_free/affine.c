#include "core/matrix_free/matrix_free.h"

#include "core/assembly/physics.h"
#include "core/kronecker/kronecker.h"
#include "core/kronecker/univariate.h"

/* A coefficient this small beside the largest of its kind is the rounding of a zero. */
static const double negligible = 4e-16;

/* The block of test component `row` and trial component `column`. */
typedef struct {
  sb_arena *arena;
  const sb_patch *patch;
  sb_kronecker_sum *sum;
  int row, column;
} block;

/* With its weight per unit of parametric measure. */
static sb_point constant_point(const sb_patch *patch, int side) {
  const sb_space *space = &patch->space;
  const sb_axis_sample *along[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++)
    along[d] = d < space->dim
                   ? &space->axis[d].end[side != SB_INTERIOR && d == side / 2 ? side % 2 : 0]
                   : space->axis[d].gauss;
  sb_point point;
  sb_point_evaluate(&patch->shape->map, along, (const int[SB_MAX_DIM]){0}, side, &point);
  return point;
}

/* The integrand on slot s of component c and slot t of component e. */
static double coefficient(const sb_settings *settings, const sb_point *point, int side, int c,
                          int s, int e, int t) {
  return point->weight *
         sb_bilinear(settings, point, side, &point->piola.mode[e][t], &point->piola.mode[c][s]);
}

static sb_factor factor_of(const block *b, int component, int slot, int direction) {
  return sb_field_factor(&b->patch->space.velocity[component], direction, slot == 1 + direction);
}

/* Adds the integral across direction d, at its points inside or at the wall `side`. */
static void add_across(const block *b, int d, int side, int s, int t, const sb_band *band) {
  const sb_settings *settings = &b->patch->settings;
  const sb_axis *axis = &b->patch->space.axis[d];
  const sb_point point = constant_point(b->patch, side);
  const double value = coefficient(settings, &point, side, b->row, s, b->column, t);
  const sb_point inside = constant_point(b->patch, SB_INTERIOR);
  const double diagonal =
      coefficient(settings, &inside, SB_INTERIOR, b->row, s ? s : 1 + d, b->row, s ? s : 1 + d) *
      coefficient(settings, &inside, SB_INTERIOR, b->column, t ? t : 1 + d, b->column,
                  t ? t : 1 + d);
  if (fabs(value) <= negligible * sqrt(diagonal))
    return;

  const sb_axis_sample *first = side == SB_INTERIOR ? axis->gauss : &axis->end[side % 2];
  for (const sb_axis_sample *sample = first;
       sample < first + (side == SB_INTERIOR ? axis->elements : 1); sample++)
    sb_univariate_add(sample, axis, factor_of(b, b->row, s, d), factor_of(b, b->column, t, d),
                      value, NULL, band);
}

/* Completes a term whose factor across direction d is given, unless that is zero. */
static sb_status finish_term(const block *b, int d, int s, int t, const sb_band *across) {
  const sb_space *space = &b->patch->space;
  if (sb_band_is_zero(across))
    return SB_OK;
  sb_kronecker_term *term = &b->sum->terms[b->sum->count++];
  *term = (sb_kronecker_term){space->velocity[b->row].offset, space->velocity[b->column].offset};
  term->band[d] = *across;
  for (int j = 0; j < space->dim; j++)
    if (j != d)
      SB_TRY(sb_univariate_matrix(b->arena, &space->axis[j], factor_of(b, b->row, s, j),
                                  factor_of(b, b->column, t, j), &term->band[j]));
  return SB_OK;
}

/* Terms that differ only across direction d are one. So the integrals over the walls across d join
 * the volume term in which ∂_d takes the place of each bare value. */
static sb_status add_term(const block *b, int d, int s, int t) {
  const int normal = 1 + d;
  sb_band across;
  SB_TRY(sb_univariate_create(b->arena, &b->patch->space.axis[d], factor_of(b, b->row, s, d),
                              factor_of(b, b->column, t, d), &across));
  if (s == normal)
    add_across(b, d, SB_INTERIOR, s, t, &across);
  for (int side = 2 * d; side < 2 * d + 2; side++) {
    if (b->patch->space.sides[side] != SB_WALL)
      continue;
    if (s == normal)
      add_across(b, d, side, 0, t, &across);
    if (t == normal)
      add_across(b, d, side, s, 0, &across);
    if (s == normal && t == normal)
      add_across(b, d, side, 0, 0, &across);
  }
  return finish_term(b, d, s, t, &across);
}

static sb_status add_block(const block *b) {
  const int dim = b->patch->space.dim;
  for (int s = 1; s <= dim; s++)
    for (int t = 1; t <= dim; t++) {
      SB_TRY(add_term(b, s - 1, s, t));
      if (t != s)
        SB_TRY(add_term(b, t - 1, s, t));
    }
  return SB_OK;
}

static sb_status mass_operator(sb_arena *arena, const sb_patch *patch, sb_operator *q) {
  const sb_space *space = &patch->space;
  sb_kronecker_sum sum;
  SB_TRY(sb_kronecker_create(arena, space->dim, 1, &sum));
  sb_kronecker_term *term = &sum.terms[sum.count++];
  for (int d = 0; d < space->dim; d++) {
    const sb_factor functions = sb_field_factor(&space->pressure, d, 0);
    SB_TRY(sb_univariate_matrix(arena, &space->axis[d], functions, functions, &term->band[d]));
  }
  sb_band_scale(
      1 / (sb_stress_factor(&patch->settings) * constant_point(patch, SB_INTERIOR).weight),
      &term->band[0]);
  return sb_kronecker_operator(arena, &sum, q);
}

sb_status sb_affine_forms(sb_arena *arena, const sb_patch *patch, sb_forms *forms) {
  const int dim = patch->space.dim;
  sb_kronecker_sum sum;
  SB_TRY(sb_kronecker_create(arena, dim, 2 * dim * dim * dim * dim, &sum));
  for (int row = 0; row < dim; row++)
    for (int column = 0; column < dim; column++)
      SB_TRY(add_block(&(block){arena, patch, &sum, row, column}));
  SB_TRY(sb_kronecker_operator(arena, &sum, &forms->a));
  SB_TRY(mass_operator(arena, patch, &forms->q));
  forms->plain_q = forms->q;
  return SB_OK;
}
