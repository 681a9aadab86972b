#include "core/krylov/anderson.h"

#include "core/linalg/vector.h"

#include <lapacke.h>

/* Differences that are more nearly dependent than this hold only the inner solves' errors. */
static const double least_singular_value = 1e-10;

struct sb_anderson {
  sb_index size;
  int depth, seen;
  double *last_x, *last_step;
  double *x_changes,
      *step_changes; /* rings of columns, each pair scaled to a unit change of the step */
  double *matrix, *weights, *singular_values;
};

sb_status sb_anderson_create(sb_arena *arena, sb_index size, int depth, sb_anderson **mixing) {
  sb_anderson *m = NULL;
  SB_ALLOC(arena, m, 1);
  m->size = size;
  m->depth = SB_MIN(depth, size);
  SB_ALLOC(arena, m->last_x, size);
  SB_ALLOC(arena, m->last_step, size);
  SB_ALLOC(arena, m->x_changes, (size_t)size * depth);
  SB_ALLOC(arena, m->step_changes, (size_t)size * depth);
  SB_ALLOC(arena, m->matrix, (size_t)size * depth);
  SB_ALLOC(arena, m->weights, size);
  SB_ALLOC(arena, m->singular_values, depth);
  *mixing = m;
  return SB_OK;
}

void sb_anderson_forget(sb_anderson *mixing) {
  mixing->seen = 0;
}

static void remember(sb_anderson *m, const double *step, const double *x) {
  if (m->seen > 0) {
    const size_t first = (size_t)((m->seen - 1) % m->depth) * m->size;
    const double length = sb_axpby_norm(m->size, 1, step, -1, m->last_step);
    const double scale = length > 0 ? 1 / length : 0;
    sb_axpby(m->size, 1, x, -1, m->last_x);
    sb_scale(m->size, scale, m->last_step, m->step_changes + first);
    sb_scale(m->size, scale, m->last_x, m->x_changes + first);
  }
  sb_copy(m->size, step, m->last_step);
  sb_copy(m->size, x, m->last_x);
  m->seen++;
}

/* The weights γ that minimize ‖step − step_changes γ‖. */
static sb_status find_weights(const sb_anderson *m, int columns, const double *step) {
  lapack_int rank = 0;
  for (size_t first = 0; first < (size_t)columns * m->size; first += (size_t)m->size)
    sb_copy(m->size, m->step_changes + first, m->matrix + first);
  sb_copy(m->size, step, m->weights);
  const lapack_int status =
      LAPACKE_dgelss(LAPACK_COL_MAJOR, m->size, columns, 1, m->matrix, m->size, m->weights, m->size,
                     m->singular_values, least_singular_value, &rank);
  return status == 0 ? SB_OK
                     : SB_FAIL(SB_LIBRARY_ERROR, "LAPACK's least squares failed with status %d",
                               (int)status);
}

sb_status sb_anderson_advance(sb_anderson *mixing, double damping, const double *step, double *x) {
  sb_anderson *m = mixing;
  remember(m, step, x);
  const int columns = SB_MIN(m->seen - 1, m->depth);
  if (columns > 0)
    SB_TRY(find_weights(m, columns, step));
  sb_axpby(m->size, damping, step, 1, x);
  for (int j = 0; j < columns; j++) {
    const size_t first = (size_t)j * m->size;
    sb_axpbypcz(m->size, -m->weights[j], m->x_changes + first, -damping * m->weights[j],
                m->step_changes + first, 1, x);
  }
  return SB_OK;
}
