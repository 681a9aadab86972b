#include "core/multigrid/smoother.h"

#include "core/multigrid/interiors.h"
#include "core/multigrid/strip.h"

#include <lapacke.h>
#include <string.h>

enum { STEPS = 2, LANCZOS_STEPS = 7 };
/* The steps damp the eigenvalues from top / `damped_range` to top × `safety`. */
static const double safety = 1.1;
static const double damped_range = 4;
static const double highest_top = 2;
/* Components that meet at an angle θ give the eigenvalues 1 ± cos θ. Above this top, the low ones
 * are beyond the smoother's reach. */
static const double strongly_coupled = 1.65;

struct sb_smoother {
  const sb_grid_matrix *matrix;
  sb_interiors *interiors;
  sb_strip strip;
  bool in_turn;
  double weights[STEPS]; /* the reciprocal roots of Chebyshev's polynomial */
};

/* Without the layers that carry the velocity on an interface, the patches are independent. */
static sb_index margin_at(const sb_grid_matrix *matrix, const sb_grid *grid, int field, int side) {
  const bool stream = matrix->layout.unknowns == SB_ON_STREAM;
  if (sb_has_strip(matrix, grid, side))
    return stream ? 2 : 1;
  return sb_fixes_normal(grid->space->sides[side]) && grid->basis[field][side / 2] == SB_HIGH;
}

/* For a residual that is 0 on the strip. The vectors may be the same. */
static sb_status precondition(const sb_smoother *s, const double *r, double *z) {
  sb_interiors_solve(s->interiors, s->in_turn, r, z);
  return sb_strip_extend(&s->strip, z);
}

sb_status sb_smooth(const sb_smoother *smoother, bool from_zero, const double *b, double *x,
                    double *r) {
  const sb_index n = smoother->matrix->layout.rows;
  for (int step = 0; step < STEPS; step++, from_zero = false) {
    if (from_zero) {
      sb_zero(n, x);
      sb_copy(n, b, r);
    } else
      sb_grid_residual(smoother->matrix, b, x, r);
    if (step == 0)
      SB_TRY(sb_strip_settle(&smoother->strip, r, x));
    else
      sb_strip_clear(&smoother->strip, r);
    SB_TRY(precondition(smoother, r, r));
    sb_axpby(n, smoother->weights[step], r, 1, x);
  }
  return SB_OK;
}

static double top_of_tridiagonal(int order, const double *diagonal, const double *beside) {
  double values[LANCZOS_STEPS];
  double work[LANCZOS_STEPS];
  memcpy(values, diagonal, sizeof values);
  memcpy(work, beside, sizeof work);
  return LAPACKE_dsterf(order, values, work + 1) == 0 ? values[order - 1] : NAN;
}

/* The largest eigenvalue of the preconditioned matrix, from below, or the first estimate that
 * passes `enough`. Lanczos's tridiagonal matrix comes from the coefficients of conjugate gradients.
 */
static sb_status estimate_top(sb_arena *scratch, const sb_smoother *s, double enough, double *top) {
  const sb_index n = s->matrix->layout.rows;
  double *r = NULL;
  double *z = NULL;
  double *p = NULL;
  double diagonal[LANCZOS_STEPS] = {0};
  double beside[LANCZOS_STEPS] = {0};
  double rho = 0;
  double alpha = 1;
  *top = 1;
  if (s->strip.count == n)
    return SB_OK;
  SB_ALLOC(scratch, r, n);
  SB_ALLOC(scratch, z, n);
  SB_ALLOC(scratch, p, n);
  sb_fill_random(n, 0, z);
  sb_grid_multiply(s->matrix, z, r);
  SB_TRY(sb_strip_settle(&s->strip, r, z));
  for (int step = 0; step < LANCZOS_STEPS && *top <= enough; step++) {
    SB_TRY(precondition(s, r, z));
    const double next = sb_dot(n, r, z);
    const double beta = step ? next / rho : 0;
    if (step && !(beta > 1e-20))
      break;
    sb_axpby(n, 1, z, beta, p);
    sb_grid_multiply(s->matrix, p, z);
    sb_strip_clear(&s->strip, z);
    beside[step] = sqrt(beta) / alpha;
    diagonal[step] = beta / alpha;
    alpha = (rho = next) / sb_dot(n, p, z);
    diagonal[step] += 1 / alpha;
    sb_axpby(n, -alpha, z, 1, r);
    *top = top_of_tridiagonal(step + 1, diagonal, beside);
    if (!(alpha > 0 && *top > 0))
      return SB_FAIL(SB_NOT_DEFINITE, "the matrix of a level is not positive definite");
  }
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status adapt(sb_arena *scratch, sb_smoother *s, double *top) {
  const bool several = s->matrix->stencils->fields > 1;
  SB_TRY(estimate_top(scratch, s, highest_top, top));
  if (*top > highest_top) {
    SB_TRY(sb_interiors_tame(s->interiors, highest_top));
    SB_TRY(estimate_top(scratch, s, several ? strongly_coupled : INFINITY, top));
  }
  s->in_turn = several && *top > strongly_coupled;
  return s->in_turn ? estimate_top(scratch, s, INFINITY, top) : SB_OK;
}

sb_status sb_smoother_create(sb_arena *arena, const sb_grid_matrix *matrix,
                             sb_smoother **smoother) {
  sb_smoother *s = NULL;
  sb_arena *scratch = NULL;
  double top = 0;
  SB_ALLOC(arena, s, 1);
  SB_TRY(sb_arena_child(arena, &scratch));
  s->matrix = matrix;
  SB_TRY(sb_strip_create(arena, matrix, &s->strip));
  SB_TRY(sb_interiors_create(arena, matrix, margin_at, &s->interiors));
  SB_TRY(adapt(scratch, s, &top));
  top *= safety;
  const double bottom = top / damped_range;
  for (int step = 0; step < STEPS; step++)
    s->weights[step] = 2 / (top + bottom + (top - bottom) * cos(SB_PI * (step + 0.5) / STEPS));
  *smoother = s;
  return SB_OK;
}
