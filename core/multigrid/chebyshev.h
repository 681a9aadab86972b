/* Chebyshev's steps, which damp the upper part of a preconditioned spectrum. */
#ifndef SB_CORE_MULTIGRID_CHEBYSHEV_H
#define SB_CORE_MULTIGRID_CHEBYSHEV_H

#include "core/base/arena.h"
#include "core/linalg/operator.h"

enum { SB_USUAL_STEPS = 2, SB_MOST_STEPS = 4 };

typedef struct {
  int steps;
  double weights[SB_MOST_STEPS]; /* the reciprocal roots of the polynomial */
} sb_chebyshev;

/* The largest eigenvalue of the preconditioned matrix, from below, or the first estimate that
 * passes `enough`. It starts from the residual r, which it overwrites. */
sb_status sb_estimate_top(sb_arena *arena, sb_operator matrix, sb_operator preconditioner,
                          double *r, double enough, double *top);

/* For such an estimate. So many steps damp the eigenvalues down to top / steps². */
sb_chebyshev sb_chebyshev_smoothing(double top, int steps);

/* Three steps from zero, for a preconditioned spectrum in [low, high]. Their number is odd, so the
 * result is positive definite wherever the spectrum lies. */
sb_status sb_chebyshev_cubic(sb_arena *arena, sb_operator matrix, sb_operator preconditioner,
                             double low, double high, sb_operator *result);

#endif
