#include "core/splines/bspline.h"

sb_index sb_bspline_first(const sb_bspline *spline, double xi) {
  sb_index low = spline->degree;
  sb_index high = spline->count;
  while (high - low > 1) {
    const sb_index middle = low + (high - low) / 2;
    if (xi < spline->knots[middle])
      high = middle;
    else
      low = middle;
  }
  return low - spline->degree;
}

/* Raises the degree from 0 by Cox–de Boor, and the derivatives with it:
 * N_{i,p}^(r) = p [N_{i,p-1}^(r-1) / (t_{i+p} − t_i) − N_{i+1,p-1}^(r-1) / (t_{i+p+1} − t_{i+1})].
 */
void sb_bspline_evaluate(const sb_bspline *spline, sb_index first, double xi, int derivatives,
                         double values[][SB_MAX_ORDER]) {
  const double *span = spline->knots + first + spline->degree;
  for (int r = 0; r <= derivatives; r++)
    values[r][0] = r == 0;
  for (int p = 1; p <= spline->degree; p++) {
    for (int r = 0; r <= derivatives; r++)
      values[r][p] = 0;
    for (int a = p - 1; a >= 0; a--) {
      const double left = span[a + 1 - p];
      const double right = span[a + 1];
      const double scale = 1 / (right - left);
      for (int r = derivatives; r > 0; r--) {
        const double share = p * scale * values[r - 1][a];
        values[r][a + 1] += share;
        values[r][a] = -share;
      }
      const double share = scale * values[0][a];
      values[0][a + 1] += (xi - left) * share;
      values[0][a] = (right - xi) * share;
    }
  }
}

double sb_bspline_integral(const sb_bspline *spline, sb_index i) {
  return (spline->knots[i + spline->degree + 1] - spline->knots[i]) / (spline->degree + 1);
}

static double mean_of(const double *knots, int count) {
  double mean = 0;
  for (int j = 0; j < count; j++)
    mean += knots[j] / count;
  return mean;
}

double sb_bspline_greville(const sb_bspline *spline, sb_index i) {
  return mean_of(spline->knots + i + 1, spline->degree);
}

double sb_bspline_centroid(const sb_bspline *spline, sb_index i) {
  return mean_of(spline->knots + i, spline->degree + 2);
}
