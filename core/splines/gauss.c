#include "core/splines/gauss.h"

#include "core/base/types.h"

#include <math.h>

enum { NEWTON_STEPS = 8 }; /* ample: the first guess is good to two digits */

/* P_n(x) and its derivative, by the three-term recurrence. */
static double legendre(int n, double x, double *slope) {
  double previous = 1;
  double value = x;
  for (int j = 2; j <= n; j++) {
    const double next = ((2 * j - 1) * x * value - (j - 1) * previous) / j;
    previous = value;
    value = next;
  }
  *slope = n * (x * value - previous) / (x * x - 1);
  return value;
}

void sb_gauss_rule(int count, double *points, double *weights) {
  for (int i = 0; i < count; i++) {
    double x = -cos(SB_PI * (i + 0.75) / (count + 0.5));
    double slope = 1;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      const double value = legendre(count, x, &slope);
      x -= value / slope;
    }
    points[i] = (1 + x) / 2;
    weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
}
