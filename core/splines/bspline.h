/* Univariate B-splines on an open knot vector. */
#ifndef SB_CORE_SPLINES_BSPLINE_H
#define SB_CORE_SPLINES_BSPLINE_H

#include "core/base/types.h"

typedef struct {
  int degree;          /* below SB_MAX_ORDER */
  sb_index count;      /* functions */
  const double *knots; /* count + degree + 1 */
} sb_bspline;

/* An interior point at which a function has only `smoothness` continuous derivatives. */
typedef struct {
  double xi;
  int smoothness;
} sb_break;

typedef struct {
  int count;
  const sb_break *at; /* ascending */
} sb_breaks;

/* Where span number i starts: 0, the breaks, and then 1. */
static inline double sb_break_position(sb_breaks breaks, int i) {
  return i == 0 ? 0 : i <= breaks.count ? breaks.at[i - 1].xi : 1;
}

/* The first of the degree + 1 functions that live at xi. Beyond the ends, those of the end span. */
sb_index sb_bspline_first(const sb_bspline *spline, double xi);

/* values[r][a] is the r-th derivative of function first + a at xi, for r ≤ derivatives. */
void sb_bspline_evaluate(const sb_bspline *spline, sb_index first, double xi, int derivatives,
                         double values[][SB_MAX_ORDER]);

/* The mean of the knots inside function i's support: as coefficients, these give the function ξ. */
double sb_bspline_greville(const sb_bspline *spline, sb_index i);

/* The mean of all its knots, which is its centre of mass. */
double sb_bspline_centroid(const sb_bspline *spline, sb_index i);

/* The integral of function i. */
double sb_bspline_integral(const sb_bspline *spline, sb_index i);

#endif
