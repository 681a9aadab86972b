#include "spectra/pencil.h"

#include "core/linalg/vector.h"

#include <math.h>

sb_status sb_eigenpair_create(sb_arena *arena, sb_index rows, sb_eigenpair *pair) {
  *pair = (sb_eigenpair){.value = NAN, .residual = INFINITY};
  SB_ALLOC(arena, pair->x, rows);
  SB_ALLOC(arena, pair->m_x, rows);
  SB_ALLOC(arena, pair->work, (size_t)2 * rows);
  return SB_OK;
}

sb_status sb_eigenpair_measure(const sb_pencil *pencil, sb_eigenpair *pair) {
  const sb_index n = pencil->k.rows;
  double *r = pair->work;
  const double length = sqrt(sb_dot(n, pair->x, pair->m_x));
  if (!(length > 0))
    return SB_FAIL(SB_NOT_DEFINITE, "the preconditioner is not positive definite");
  sb_scale(n, 1 / length, pair->x, pair->x);
  sb_scale(n, 1 / length, pair->m_x, pair->m_x);
  SB_TRY(sb_apply(&pencil->k, pair->x, r));
  pair->value = sb_dot(n, pair->x, r);
  sb_axpby(n, -pair->value, pair->m_x, 1, r);
  SB_TRY(sb_apply(&pencil->m_inverse, r, r + n));
  pair->residual = sqrt(fabs(sb_dot(n, r, r + n))) / fabs(pair->value);
  return SB_OK;
}

sb_status sb_eigenpair_from_image(const sb_pencil *pencil, const double *m_x, sb_eigenpair *pair) {
  sb_copy(pencil->k.rows, m_x, pair->m_x);
  SB_TRY(sb_apply(&pencil->m_inverse, pair->m_x, pair->x));
  return sb_eigenpair_measure(pencil, pair);
}

sb_status sb_eigenpair_check(const sb_eigenpair *pair) {
  if (!(pair->residual <= SB_EIGEN_RESIDUAL_LIMIT))
    return SB_FAIL(SB_NOT_CONVERGED,
                   "the eigenvector's relative residual is %.1e, over the limit of %.0e",
                   pair->residual, SB_EIGEN_RESIDUAL_LIMIT);
  return SB_OK;
}

typedef struct {
  sb_operator k;
  const double *v;
  sb_index size;
  sb_ranges ranges;
  double *scale;
} deflation;

static sb_status apply_deflated(void *context, const double *x, double *y) {
  const deflation *d = context;
  SB_TRY(sb_apply(&d->k, x, y));
  for (int i = 0; i < d->ranges.count; i++) {
    const sb_range range = d->ranges.at[i];
    const sb_index first = d->k.rows - d->size + range.begin;
    const double *v = d->v + range.begin;
    sb_axpby(range.end - range.begin, d->scale[i] * sb_dot(range.end - range.begin, v, x + first),
             v, 1, y + first);
  }
  return SB_OK;
}

sb_status sb_pencil_deflate(sb_arena *arena, const double *kernel, const double *m_kernel,
                            sb_index size, sb_ranges ranges, double value, sb_pencil *pencil) {
  deflation *d = NULL;
  SB_ALLOC(arena, d, 1);
  *d = (deflation){pencil->k, m_kernel, size, ranges};
  SB_ALLOC(arena, d->scale, ranges.count);
  for (const sb_range *r = ranges.at; r < ranges.at + ranges.count; r++)
    d->scale[r - ranges.at] =
        value / sb_dot(r->end - r->begin, kernel + r->begin, m_kernel + r->begin);
  pencil->k = (sb_operator){pencil->k.rows, apply_deflated, d};
  pencil->dense = (sb_dense_spectrum){0};
  pencil->recurrence = NULL;
  return SB_OK;
}
