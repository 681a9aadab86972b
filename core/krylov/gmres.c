/* Restarted GMRES with modified Gram–Schmidt. It keeps Z = M⁻¹V, so x needs no further solve.
 * V holds balanced residuals, so that it minimizes the norm that decides. */
#include "core/krylov/iteration.h"

#include "core/linalg/vector.h"

#include <math.h>

typedef struct {
  int restart;
  double *hessenberg; /* by columns of restart + 1, rotated to a triangle */
  double *cosines, *sines, *rhs;
} gmres;

static void rotate(double c, double s, double *upper, double *lower) {
  const double rotated = c * *upper + s * *lower;
  *lower = c * *lower - s * *upper;
  *upper = rotated;
}

static sb_status cycle(void *context, sb_iteration *it, double target, double *r, double *x) {
  const gmres *m = context;
  const sb_index n = it->matrix.rows;
  double *const c = m->cosines;
  double *const s = m->sines;
  double *const g = m->rhs;
  sb_scale_last_rows(it, it->balance, r);
  sb_zero(m->restart + 1, g);
  g[0] = sb_norm(n, r);
  double length = g[0];
  int steps = 0;
  for (bool going = true; going && steps < m->restart && length > 0; steps++) {
    const int j = steps;
    double *h = m->hessenberg + (size_t)j * (m->restart + 1);
    double *z = sb_work_vector(it, m->restart + j);
    sb_scale(n, 1 / length, r, r);
    sb_copy(n, r, sb_work_vector(it, j));
    sb_scale_last_rows(it, 1 / it->balance, r);
    SB_TRY(sb_apply(&it->preconditioner, r, z));
    SB_TRY(sb_apply(&it->matrix, z, r));
    sb_scale_last_rows(it, it->balance, r);
    for (int i = 0; i <= j; i++) {
      h[i] = sb_dot(n, r, sb_work_vector(it, i));
      length = sb_axpby_norm(n, -h[i], sb_work_vector(it, i), 1, r);
    }
    for (int i = 0; i < j; i++)
      rotate(c[i], s[i], &h[i], &h[i + 1]);
    const double diagonal = hypot(h[j], length);
    if (!(diagonal > 0 && isfinite(diagonal)))
      return SB_FAIL(SB_BREAKDOWN, "GMRES broke down: the preconditioner is singular");
    c[j] = h[j] / diagonal;
    s[j] = length / diagonal;
    h[j] = diagonal;
    rotate(c[j], s[j], &g[j], &g[j + 1]);
    going = sb_iteration_step(it, fabs(g[j + 1]), target);
  }
  for (int j = steps - 1; j >= 0; j--) {
    const double *h = m->hessenberg + (size_t)j * (m->restart + 1);
    const double y = g[j] / h[j];
    for (int i = 0; i < j; i++)
      g[i] -= h[i] * y;
    sb_axpby(n, y, sb_work_vector(it, m->restart + j), 1, x);
  }
  return SB_OK;
}

sb_status sb_gmres_create(sb_arena *arena, int restart, sb_method *method) {
  gmres *m = NULL;
  SB_ALLOC(arena, m, 1);
  m->restart = restart;
  SB_ALLOC(arena, m->hessenberg, (size_t)restart * (restart + 1));
  SB_ALLOC(arena, m->cosines, restart);
  SB_ALLOC(arena, m->sines, restart);
  SB_ALLOC(arena, m->rhs, restart + 1);
  *method = (sb_method){2 * restart, cycle, m};
  return SB_OK;
}
