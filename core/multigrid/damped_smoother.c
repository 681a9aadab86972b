#include "core/multigrid/smoother.h"

#include "core/multigrid/lu_interiors.h"
#include "core/multigrid/strip.h"

enum { STEPS = 2 };
static const double damping = 0.7;
/* A damped step reduces a real eigenvalue's part only below 2 / damping. */
static const double highest_modulus = 2.2;

typedef struct {
  const sb_grid_matrix *matrix;
  sb_operator interiors;
  sb_strip strip;
  double *correction;
} damped_smoother;

static sb_status smooth(void *context, bool from_zero, const double *b, double *x, double *r) {
  const damped_smoother *s = context;
  const sb_index n = s->matrix->layout.rows;
  sb_first_residual(s->matrix, from_zero, b, x, r);
  SB_TRY(sb_strip_solve(&s->strip, r, x));
  for (int step = 0; step < STEPS; step++) {
    if (step > 0 || s->strip.count > 0)
      sb_grid_residual(s->matrix, b, x, r);
    sb_strip_clear(&s->strip, r);
    SB_TRY(sb_apply(&s->interiors, r, s->correction));
    SB_TRY(sb_strip_extend(&s->strip, s->correction));
    sb_axpby(n, damping, s->correction, 1, x);
  }
  return SB_OK;
}

sb_status sb_damped_smoother(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother *smoother) {
  damped_smoother *s = NULL;
  SB_ALLOC(arena, s, 1);
  s->matrix = matrix;
  SB_ALLOC(arena, s->correction, matrix->layout.rows);
  SB_TRY(sb_strip_create(arena, matrix, &s->strip));
  SB_TRY(sb_lu_interiors_create(arena, matrix, sb_strip_margin, highest_modulus, &s->interiors));
  *smoother =
      (sb_smoother){smooth, s, sb_tolerated_stretching(&matrix->layout, !matrix->interfaces.start)};
  return SB_OK;
}
