#include "core/multigrid/strip.h"

#include "core/linalg/lu.h"
#include "core/linalg/vector.h"

bool sb_has_strip(const sb_grid_matrix *matrix, const sb_grid *grid, int side) {
  return matrix->interfaces.start &&
         (matrix->layout.unknowns == SB_ON_STREAM || grid->space->sides[side] == SB_JOINED);
}

sb_index sb_strip_margin(const sb_grid_matrix *matrix, const sb_grid *grid, int field, int side) {
  const bool stream = matrix->layout.unknowns == SB_ON_STREAM;
  if (sb_has_strip(matrix, grid, side))
    return stream ? 2 : 1;
  return sb_fixes_normal(grid->space->sides[side]) && grid->basis[field][side / 2] == SB_HIGH;
}

static bool in_strip(const sb_grid_matrix *matrix, sb_index unknown) {
  const sb_grid_point point =
      sb_layout_point(&matrix->layout, matrix->layout.sharers.start[unknown]);
  const sb_grid *grid = &matrix->layout.grids[point.patch];
  const sb_space *space = grid->space;
  const sb_index width = sb_strip_width(space);
  for (int side = 0; side < 2 * SB_MIN(space->dim, SB_MAX_DIM); side++)
    if (sb_layer_index(space, grid->basis[point.field][side / 2], side, point.index[side / 2]) <
            width &&
        sb_has_strip(matrix, grid, side))
      return true;
  return false;
}

/* The columns of the rows that are `inside` the strip, or else the others, numbered in their order.
 */
static sb_status take_columns(sb_arena *arena, const sb_csr *rows, const bool *is_inside,
                              bool inside, sb_csr *block, sb_index **unknowns) {
  sb_arena *scratch = NULL;
  bool *marked = NULL;
  sb_index *place = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, marked, sb_csr_entries(rows));
  SB_ALLOC(scratch, place, rows->columns);
  for (sb_index e = 0; e < sb_csr_entries(rows); e++)
    place[rows->column[e]] = marked[e] = is_inside[rows->column[e]] == inside;
  SB_TRY(sb_csr_select(arena, rows, marked, block));
  block->columns = 0;
  for (sb_index i = 0; i < rows->columns; i++)
    place[i] = place[i] ? block->columns++ : -1;
  SB_ALLOC(arena, *unknowns, block->columns);
  for (sb_index e = 0; e < sb_csr_entries(block); e++) {
    const sb_index unknown = block->column[e];
    block->column[e] = place[unknown];
    (*unknowns)[place[unknown]] = unknown;
  }
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_strip_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_strip *strip) {
  const sb_index unknowns = matrix->layout.rows;
  sb_arena *scratch = NULL;
  bool *is_inside = NULL;
  sb_index *listed = NULL;
  sb_csr rows;
  sb_csr square;
  *strip = (sb_strip){0};
  if (!matrix->interfaces.start)
    return SB_OK;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, is_inside, unknowns);
#pragma omp parallel for schedule(static)
  for (sb_index i = 0; i < unknowns; i++)
    is_inside[i] = in_strip(matrix, i);
  SB_ALLOC(arena, strip->unknowns, unknowns);
  for (sb_index i = 0; i < unknowns; i++)
    if (is_inside[i])
      strip->unknowns[strip->count++] = i;
  if (strip->count == 0)
    return SB_OK;
  SB_TRY(sb_grid_rows(scratch, matrix, strip->unknowns, strip->count, &rows));
  SB_TRY(take_columns(scratch, &rows, is_inside, true, &square, &listed));
  square.symmetric = matrix->symmetric;
  SB_TRY(sb_exact_inverse(arena, &square, &strip->inverse));
  SB_TRY(take_columns(arena, &rows, is_inside, false, &strip->coupling, &strip->beside));
  sb_arena_free(scratch);
  SB_ALLOC(arena, strip->rhs, strip->count);
  SB_ALLOC(arena, strip->solution, strip->count);
  SB_ALLOC(arena, strip->outside, strip->coupling.columns);
  return sb_csr_transpose(arena, &strip->coupling, &strip->reaction);
}

void sb_strip_clear(const sb_strip *strip, double *r) {
  for (sb_index i = 0; i < strip->count; i++)
    r[strip->unknowns[i]] = 0;
}

sb_status sb_strip_solve(const sb_strip *strip, const double *r, double *x) {
  if (strip->count == 0)
    return SB_OK;
  for (sb_index i = 0; i < strip->count; i++)
    strip->rhs[i] = r[strip->unknowns[i]];
  SB_TRY(sb_apply(&strip->inverse, strip->rhs, strip->solution));
  for (sb_index i = 0; i < strip->count; i++)
    x[strip->unknowns[i]] += strip->solution[i];
  return SB_OK;
}

sb_status sb_strip_settle(const sb_strip *strip, double *r, double *x) {
  if (strip->count == 0)
    return SB_OK;
  SB_TRY(sb_strip_solve(strip, r, x));
  sb_strip_clear(strip, r);
  sb_csr_multiply(&strip->reaction, strip->solution, strip->outside);
  for (sb_index i = 0; i < strip->reaction.rows; i++)
    r[strip->beside[i]] -= strip->outside[i];
  return SB_OK;
}

sb_status sb_strip_extend(const sb_strip *strip, double *z) {
  if (strip->count == 0)
    return SB_OK;
  for (sb_index i = 0; i < strip->coupling.columns; i++)
    strip->outside[i] = -z[strip->beside[i]];
  sb_csr_multiply(&strip->coupling, strip->outside, strip->rhs);
  SB_TRY(sb_apply(&strip->inverse, strip->rhs, strip->solution));
  for (sb_index i = 0; i < strip->count; i++)
    z[strip->unknowns[i]] = strip->solution[i];
  return SB_OK;
}
