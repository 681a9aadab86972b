#include "core/system/pinned.h"

#include "core/linalg/vector.h"

#include <string.h>

typedef struct {
  sb_operator inverse;
  sb_index n_u, n_p;
  sb_ranges closed;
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
  for (int i = 0; i < p->closed.count; i++)
    y[p->n_u + p->closed.at[i].end - 1] = 0;
  return SB_OK;
}

/* B with the pinned rows left empty, and the ones for their diagonal. */
static sb_status pin(sb_arena *arena, const sb_system *system, sb_csr *b, sb_csr *unit) {
  const sb_csr *whole = &system->blocks.b;
  const sb_range *closed = system->closed.at;
  SB_TRY(sb_csr_create(arena, system->n_p, system->n_p, system->closed.count, unit));
  SB_TRY(sb_csr_create(arena, whole->rows, whole->columns, sb_csr_entries(whole), b));
  unit->symmetric = true;
  sb_index count = 0;
  for (sb_index row = 0; row < whole->rows; row++) {
    const bool pinned = count < system->closed.count && row == closed[count].end - 1;
    const sb_index length = pinned ? 0 : whole->start[row + 1] - whole->start[row];
    memcpy(b->column + b->start[row], whole->column + whole->start[row],
           length * sizeof *b->column);
    memcpy(b->value + b->start[row], whole->value + whole->start[row], length * sizeof *b->value);
    b->start[row + 1] = b->start[row] + length;
    if (pinned) {
      unit->column[count] = row;
      unit->value[count++] = 1;
    }
    unit->start[row + 1] = count;
  }
  return SB_OK;
}

sb_status sb_pinned_factor(sb_arena *arena, const sb_system *system, double drop_tolerance,
                           sb_lu *lu) {
  sb_arena *scratch = NULL;
  sb_csr b;
  sb_csr unit;
  sb_csr matrix;
  pinned_solve *solve = NULL;
  SB_ALLOC(arena, solve, 1);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(pin(scratch, system, &b, &unit));
  SB_TRY(sb_csr_saddle(scratch, &system->blocks.a, &b, 1, &unit, &matrix));
  const double nu = system->discretization->typical_nu;
  for (sb_index e = 0; e < matrix.start[system->n_u]; e++)
    matrix.value[e] /= matrix.column[e] < system->n_u ? nu : 1;
  sb_index *order = NULL;
  SB_TRY(sb_system_order(scratch, system, SB_BOTH_BLOCKS, &order));
  SB_TRY(drop_tolerance > 0 ? sb_ilut_create(arena, &matrix, drop_tolerance, lu)
                            : sb_lu_create(arena, &matrix, order, lu));
  sb_arena_free(scratch);
  *solve = (pinned_solve){lu->inverse, system->n_u, system->n_p, system->closed, nu};
  SB_ALLOC(arena, solve->work, matrix.rows);
  lu->inverse = (sb_operator){matrix.rows, apply, solve};
  return SB_OK;
}
