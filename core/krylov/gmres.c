/* Restarted GMRES with modified Gram–Schmidt. It keeps Z = M⁻¹V, so x needs no further solve.
 * V holds balanced residuals, so that it minimizes the norm that decides. */
#include "core/krylov/iteration.h"

#include "core/linalg/vector.h"

#include <math.h>

enum { RESTART = 50 };

static void rotate(double c, double s, double *upper, double *lower) {
  const double rotated = c * *upper + s * *lower;
  *lower = c * *lower - s * *upper;
  *upper = rotated;
}

static sb_status cycle(sb_iteration *it, double target, double *r, double *x) {
  const sb_index n = it->matrix.rows;
  double h[RESTART][RESTART + 1]; /* the Hessenberg matrix by columns, rotated to a triangle */
  double c[RESTART];
  double s[RESTART];
  sb_scale_last_rows(it, it->balance, r);
  double g[RESTART + 1] = {sb_norm(n, r)};
  double length = g[0];
  int steps = 0;
  for (bool going = true; going && steps < RESTART && length > 0; steps++) {
    const int j = steps;
    double *z = sb_work_vector(it, RESTART + j);
    sb_scale(n, 1 / length, r, r);
    sb_copy(n, r, sb_work_vector(it, j));
    sb_scale_last_rows(it, 1 / it->balance, r);
    SB_TRY(sb_apply(&it->preconditioner, r, z));
    SB_TRY(sb_apply(&it->matrix, z, r));
    sb_scale_last_rows(it, it->balance, r);
    for (int i = 0; i <= j; i++) {
      h[j][i] = sb_dot(n, r, sb_work_vector(it, i));
      length = sb_axpby_norm(n, -h[j][i], sb_work_vector(it, i), 1, r);
    }
    for (int i = 0; i < j; i++)
      rotate(c[i], s[i], &h[j][i], &h[j][i + 1]);
    const double diagonal = hypot(h[j][j], length);
    if (!(diagonal > 0 && isfinite(diagonal)))
      return SB_FAIL(SB_BREAKDOWN, "GMRES broke down: the preconditioner is singular");
    c[j] = h[j][j] / diagonal;
    s[j] = length / diagonal;
    h[j][j] = diagonal;
    rotate(c[j], s[j], &g[j], &g[j + 1]);
    going = sb_iteration_step(it, fabs(g[j + 1]), target);
  }
  for (int j = steps - 1; j >= 0; j--) {
    const double y = g[j] / h[j][j];
    for (int i = 0; i < j; i++)
      g[i] -= h[j][i] * y;
    sb_axpby(n, y, sb_work_vector(it, RESTART + j), 1, x);
  }
  return SB_OK;
}

const sb_method sb_gmres = {2 * RESTART, cycle};
