#include "core/multigrid/chebyshev.h"

#include "core/linalg/vector.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { LANCZOS_STEPS = 7 };
static const double safety = 1.1; /* over the estimate of the top */

static double top_of_tridiagonal(int order, const double *diagonal, const double *beside) {
  double values[LANCZOS_STEPS];
  double work[LANCZOS_STEPS];
  memcpy(values, diagonal, sizeof values);
  memcpy(work, beside, sizeof work);
  return LAPACKE_dsterf(order, values, work + 1) == 0 ? values[order - 1] : NAN;
}

/* Lanczos's tridiagonal matrix comes from the coefficients of conjugate gradients. */
sb_status sb_estimate_top(sb_arena *arena, sb_operator matrix, sb_operator preconditioner,
                          double *r, double enough, double *top) {
  const sb_index n = matrix.rows;
  sb_arena *scratch = NULL;
  double *z = NULL;
  double *p = NULL;
  double diagonal[LANCZOS_STEPS] = {0};
  double beside[LANCZOS_STEPS] = {0};
  double rho = 0;
  double alpha = 1;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, z, n);
  SB_ALLOC(scratch, p, n);
  *top = 1;
  for (int step = 0; step < LANCZOS_STEPS && *top <= enough; step++) {
    SB_TRY(sb_apply(&preconditioner, r, z));
    const double next = sb_dot(n, r, z);
    const double beta = step ? next / rho : 0;
    if (next == 0 || (step && !(beta > 1e-20)))
      break;
    rho = next;
    sb_axpby(n, 1, z, beta, p);
    SB_TRY(sb_apply(&matrix, p, z));
    beside[step] = sqrt(beta) / alpha;
    diagonal[step] = beta / alpha;
    alpha = rho / sb_dot(n, p, z);
    diagonal[step] += 1 / alpha;
    sb_axpby(n, -alpha, z, 1, r);
    *top = top_of_tridiagonal(step + 1, diagonal, beside);
    if (!(alpha > 0 && *top > 0))
      return SB_FAIL(SB_NOT_DEFINITE, "the matrix of a level is not positive definite");
  }
  sb_arena_free(scratch);
  return SB_OK;
}

static double reciprocal_root(double low, double high, int step, int steps) {
  return 2 / (high + low + (high - low) * cos(SB_PI * (step + 0.5) / steps));
}

sb_chebyshev sb_chebyshev_smoothing(double top, int steps) {
  const double high = safety * top;
  sb_chebyshev polynomial = {.steps = steps};
  for (int step = 0; step < steps; step++)
    polynomial.weights[step] = reciprocal_root(high / (steps * steps), high, step, steps);
  return polynomial;
}

enum { CUBIC_STEPS = 3 };

typedef struct {
  sb_operator matrix, preconditioner;
  double low, high;
  double *r, *z;
} cubic;

static sb_status apply_cubic(void *context, const double *b, double *x) {
  const cubic *c = context;
  const sb_index n = c->matrix.rows;
  SB_TRY(sb_apply(&c->preconditioner, b, x));
  sb_scale(n, reciprocal_root(c->low, c->high, 0, CUBIC_STEPS), x, x);
  for (int step = 1; step < CUBIC_STEPS; step++) {
    SB_TRY(sb_apply(&c->matrix, x, c->r));
    sb_axpby(n, 1, b, -1, c->r);
    SB_TRY(sb_apply(&c->preconditioner, c->r, c->z));
    sb_axpby(n, reciprocal_root(c->low, c->high, step, CUBIC_STEPS), c->z, 1, x);
  }
  return SB_OK;
}

sb_status sb_chebyshev_cubic(sb_arena *arena, sb_operator matrix, sb_operator preconditioner,
                             double low, double high, sb_operator *result) {
  cubic *c = NULL;
  SB_ALLOC(arena, c, 1);
  *c = (cubic){matrix, preconditioner, low, high};
  SB_ALLOC(arena, c->r, matrix.rows);
  SB_ALLOC(arena, c->z, matrix.rows);
  *result = (sb_operator){matrix.rows, apply_cubic, c};
  return SB_OK;
}
