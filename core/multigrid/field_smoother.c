#include "core/multigrid/smoother.h"

#include "core/multigrid/chebyshev.h"
#include "core/multigrid/interiors.h"
#include "core/multigrid/strip.h"

static const double highest_top = 2;
/* Components that meet at an angle θ give the eigenvalues 1 ± cos θ. Above this top, the low ones
 * are beyond the smoother's reach. */
static const double strongly_coupled = 1.65;

typedef struct {
  const sb_grid_matrix *matrix;
  sb_interiors *interiors;
  sb_strip strip;
  bool in_turn;
  sb_chebyshev polynomial;
} field_smoother;

/* For a residual that is 0 on the strip. The vectors may be the same. */
static sb_status precondition(void *context, const double *r, double *z) {
  const field_smoother *s = context;
  sb_interiors_solve(s->interiors, s->in_turn, r, z);
  return sb_strip_extend(&s->strip, z);
}

static sb_status smooth(void *context, bool from_zero, const double *b, double *x, double *r) {
  const field_smoother *s = context;
  const sb_index n = s->matrix->layout.rows;
  sb_first_residual(s->matrix, from_zero, b, x, r);
  SB_TRY(sb_strip_settle(&s->strip, r, x));
  for (int step = 0; step < s->polynomial.steps; step++) {
    if (step > 0) {
      sb_grid_residual(s->matrix, b, x, r);
      sb_strip_clear(&s->strip, r);
    }
    SB_TRY(precondition(context, r, r));
    sb_axpby(n, s->polynomial.weights[step], r, 1, x);
  }
  return SB_OK;
}

static sb_status multiply_beside_strip(void *context, const double *x, double *y) {
  const field_smoother *s = context;
  sb_grid_multiply(s->matrix, x, y);
  sb_strip_clear(&s->strip, y);
  return SB_OK;
}

static sb_status estimate_top(sb_arena *scratch, field_smoother *s, double enough, double *top) {
  const sb_index n = s->matrix->layout.rows;
  double *r = NULL;
  double *x = NULL;
  *top = 1;
  if (s->strip.count == n)
    return SB_OK;
  SB_ALLOC(scratch, r, n);
  SB_ALLOC(scratch, x, n);
  sb_fill_random(n, 0, x);
  sb_grid_multiply(s->matrix, x, r);
  SB_TRY(sb_strip_settle(&s->strip, r, x));
  SB_TRY(sb_estimate_top(scratch, (sb_operator){n, multiply_beside_strip, s},
                         (sb_operator){n, precondition, s}, r, enough, top));
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status adapt(sb_arena *scratch, field_smoother *s, double *top) {
  const bool several = s->matrix->stencils->fields > 1;
  SB_TRY(estimate_top(scratch, s, highest_top, top));
  if (*top > highest_top) {
    SB_TRY(sb_interiors_tame(s->interiors, highest_top));
    SB_TRY(estimate_top(scratch, s, several ? strongly_coupled : INFINITY, top));
  }
  s->in_turn = several && *top > strongly_coupled;
  return s->in_turn ? estimate_top(scratch, s, INFINITY, top) : SB_OK;
}

sb_status sb_field_smoother(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother *smoother) {
  field_smoother *s = NULL;
  sb_arena *scratch = NULL;
  double top = 0;
  SB_ALLOC(arena, s, 1);
  SB_TRY(sb_arena_child(arena, &scratch));
  s->matrix = matrix;
  SB_TRY(sb_strip_create(arena, matrix, &s->strip));
  SB_TRY(sb_interiors_create(arena, matrix, sb_strip_margin, &s->interiors));
  SB_TRY(adapt(scratch, s, &top));
  s->polynomial = sb_chebyshev_smoothing(top, SB_USUAL_STEPS);
  *smoother = (sb_smoother){
      smooth, s, sb_tolerated_stretching(&matrix->layout, sb_interiors_are_whole(s->interiors))};
  return SB_OK;
}
