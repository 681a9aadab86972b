#include "core/system/pinned.h"

#include "core/linalg/vector.h"

typedef struct {
  sb_operator inverse;
  sb_index n_u, n_p;
  double nu;
  double *work;
} pinned_solve;

/* The factors are of [A/ν Bᵀ; B 0], so that pivots and dropped entries do not depend on ν. The
 * pinned unknown is decoupled, so clearing it after the solve is enough. */
static sb_status apply(void *context, const double *x, double *y) {
  const pinned_solve *p = context;
  sb_scale(p->n_u, 1 / p->nu, x, p->work);
  sb_copy(p->n_p, x + p->n_u, p->work + p->n_u);
  SB_TRY(sb_apply(&p->inverse, p->work, y));
  sb_scale(p->n_p, p->nu, y + p->n_u, y + p->n_u);
  y[p->n_u + p->n_p - 1] = 0;
  return SB_OK;
}

sb_status sb_pinned_factor(sb_arena *arena, const sb_system *system, double drop_tolerance,
                           sb_lu *lu) {
  const sb_index last = system->n_p - 1;
  sb_arena *scratch = NULL;
  sb_csr unit;
  sb_csr matrix;
  pinned_solve *solve = NULL;
  SB_ALLOC(arena, solve, 1);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_create(scratch, system->n_p, system->n_p, 1, &unit));
  unit.start[system->n_p] = 1;
  unit.column[0] = last;
  unit.value[0] = 1;
  /* The last row of B is left empty. */
  sb_csr b = system->blocks.b;
  SB_ALLOC(scratch, b.start, b.rows + 1);
  for (sb_index row = 0; row <= b.rows; row++)
    b.start[row] = system->blocks.b.start[SB_MIN(row, last)];
  SB_TRY(sb_csr_saddle(scratch, &system->blocks.a, &b, 1, &unit, &matrix));
  const double nu = system->discretization->settings.nu;
  for (sb_index e = 0; e < matrix.start[system->n_u]; e++)
    matrix.value[e] /= matrix.column[e] < system->n_u ? nu : 1;
  sb_index *order = NULL;
  SB_TRY(sb_system_order(scratch, system, SB_BOTH_BLOCKS, &order));
  SB_TRY(drop_tolerance > 0 ? sb_ilut_create(arena, &matrix, drop_tolerance, lu)
                            : sb_lu_create(arena, &matrix, order, lu));
  sb_arena_free(scratch);
  *solve = (pinned_solve){lu->inverse, system->n_u, system->n_p, nu};
  SB_ALLOC(arena, solve->work, matrix.rows);
  lu->inverse = (sb_operator){matrix.rows, apply, solve};
  return SB_OK;
}
