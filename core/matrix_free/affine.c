/* With constant factors, the integral of each pair of partials is a Kronecker product. Those that
 * differ in one direction alone are added up there, so the walls across it cost no terms of their
 * own. */
#include "core/matrix_free/matrix_free.h"

#include "core/kronecker/kronecker.h"
#include "core/kronecker/univariate.h"
#include "core/quadrature/frozen.h"

/* A factor this small beside the diagonal ones is the rounding of a zero. */
static const double negligible = 4e-16;

/* For each direction, the pairs of partials that differ in the other directions. */
enum { MOST_PRODUCTS = SB_MAX_DIM * SB_MAX_DIM * SB_MAX_DIM };

/* A sum in one direction, times the integrals of a pair of partials in the others. */
typedef struct {
  int direction;
  sb_partial test, trial;
  sb_band sum;
} gathered;

/* The block of a test field and a trial field. */
typedef struct {
  sb_arena *arena;
  const sb_space *space;
  int test, trial;
  const sb_field *rows, *columns;
  int count;
  gathered products[MOST_PRODUCTS];
} block;

static sb_factor functions_of(const sb_field *field, const sb_partial *partial, int d) {
  return sb_field_factor(field, d, partial->order[d]);
}

static bool can_take(const gathered *p, int side, const sb_partial *test, const sb_partial *trial) {
  if (side != SB_INTERIOR && side / 2 != p->direction)
    return false;
  for (int d = 0; d < SB_MAX_DIM; d++)
    if (d != p->direction &&
        (p->test.order[d] != test->order[d] || p->trial.order[d] != trial->order[d]))
      return false;
  return true;
}

static sb_status add_pair(block *b, int side, const sb_partial *test, const sb_partial *trial,
                          double factor) {
  gathered *p = b->products;
  while (p < b->products + b->count && !can_take(p, side, test, trial))
    p++;
  const bool is_new = p == b->products + b->count;
  if (is_new)
    b->products[b->count++] = (gathered){side == SB_INTERIOR ? 0 : side / 2, *test, *trial};

  const sb_axis *axis = &b->space->axis[p->direction];
  const sb_factor tests = functions_of(b->rows, test, p->direction);
  const sb_factor trials = functions_of(b->columns, trial, p->direction);
  if (is_new)
    SB_TRY(sb_univariate_create(b->arena, axis, tests, trials, &p->sum));
  if (side != SB_INTERIOR)
    sb_univariate_add(&axis->end[side % 2], axis, tests, trials, factor, NULL, &p->sum);
  else
    for (sb_index e = 0; e < axis->elements; e++)
      sb_univariate_add(&axis->gauss[e], axis, tests, trials, factor, NULL, &p->sum);
  return SB_OK;
}

/* `frozen` holds the factors by side, with those of the inside before them. */
static sb_status add_integral(block *b, const sb_frozen_form *frozen, int side) {
  const sb_frozen_form *inside = frozen;
  const sb_frozen_form *here = &frozen[1 + side];
  const sb_partials *partials = &here->partials;
  double size[SB_MAX_MODES];
  for (int s = 0; s < partials->count; s++)
    size[s] = sqrt(fmax(sb_frozen_factor(inside, s, s, 0), fabs(sb_frozen_factor(here, s, s, 0))));
  for (int s = 0; s < partials->count; s++)
    for (int t = 0; t < partials->count; t++) {
      const double factor = sb_frozen_factor(here, s, t, 0);
      const bool in_block = partials->at[s].field == b->test && partials->at[t].field == b->trial;
      if (in_block && fabs(factor) > negligible * size[s] * size[t])
        SB_TRY(add_pair(b, side, &partials->at[s], &partials->at[t], factor));
    }
  return SB_OK;
}

static sb_status add_term(const block *b, const gathered *p, sb_kronecker_sum *sum) {
  sb_kronecker_term *term = &sum->terms[sum->count++];
  *term = (sb_kronecker_term){b->rows->offset, b->columns->offset};
  for (int d = 0; d < b->space->dim; d++)
    if (d == p->direction)
      term->band[d] = p->sum;
    else
      SB_TRY(sb_univariate_matrix(b->arena, &b->space->axis[d], functions_of(b->rows, &p->test, d),
                                  functions_of(b->columns, &p->trial, d), &term->band[d]));
  return SB_OK;
}

static sb_status add_block(block *b, const sb_frozen_form *frozen, sb_kronecker_sum *sum) {
  static const sb_partial value;
  const int before = sum->count;
  for (int side = 0; side < 2 * b->space->dim; side++)
    SB_TRY(add_integral(b, frozen, side));
  SB_TRY(add_integral(b, frozen, SB_INTERIOR));
  for (const gathered *p = b->products; p < b->products + b->count; p++)
    if (!sb_band_is_zero(&p->sum))
      SB_TRY(add_term(b, p, sum));
  if (sum->count > before || b->test != b->trial)
    return SB_OK;
  /* Each block row needs a term, if only of zeros. */
  SB_TRY(add_pair(b, SB_INTERIOR, &value, &value, 0));
  return add_term(b, b->products, sum);
}

sb_status sb_affine_operator(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                             sb_operator *product) {
  static const double corner[SB_MAX_DIM];
  static const double corners[SB_LANES];
  const sb_space *space = &patch->space;
  const sb_field_list fields = sb_fields_of(space, form->unknowns);
  sb_arena *scratch = NULL;
  sb_frozen_form *frozen = NULL;
  sb_kronecker_sum sum;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, frozen, 1 + SB_MAX_SIDES);
  for (int side = SB_INTERIOR; side < 2 * space->dim; side++)
    if (sb_acts_on(form, space, side))
      sb_freeze_form(patch, form, side, corner, corners, &frozen[1 + side]);
  SB_TRY(sb_kronecker_create(arena, space->dim, fields.count * fields.count * MOST_PRODUCTS, &sum));
  for (int test = 0; test < fields.count; test++)
    for (int trial = 0; trial < fields.count; trial++) {
      block b = {arena, space, test, trial, &fields.field[test], &fields.field[trial]};
      SB_TRY(add_block(&b, frozen, &sum));
    }
  sb_arena_free(scratch);
  return sb_kronecker_operator(arena, &sum, product);
}
