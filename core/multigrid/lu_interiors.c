#include "core/multigrid/lu_interiors.h"

#include "core/base/loops.h"
#include "core/base/parallel.h"
#include "core/linalg/ilu0.h"

#include <string.h>

enum { POWER_STEPS = 6, THREADED_ROWS = 2000, IN_MARGIN = -1 };
static const double shifts[] = {0, 1e-3, 1e-2, 0.03, 0.1, 0.3, 1, 3, 10, 100};

typedef struct {
  sb_index count, *unknowns;
  sb_ilu0 ilu;
  double *work;
} interior;

typedef struct {
  const sb_grid_matrix *matrix;
  double limit;
  int count;
  interior *at;
  int *owner;      /* of each unknown, or IN_MARGIN */
  sb_index *place; /* among its owner's */
} interiors;

static int owner_of(const sb_grid_matrix *matrix, sb_margin *margin, sb_index unknown) {
  const sb_layout *layout = &matrix->layout;
  if (layout->unknowns == SB_ON_SCALAR)
    return 0;
  const sb_grid_point point = sb_layout_point(layout, layout->sharers.start[unknown]);
  const sb_grid *grid = &layout->grids[point.patch];
  for (int side = 0; side < 2 * SB_MIN(grid->space->dim, SB_MAX_DIM); side++) {
    const int d = side / 2;
    if (sb_layer_index(grid->space, grid->basis[point.field][d], side, point.index[d]) <
        margin(matrix, grid, point.field, side))
      return IN_MARGIN;
  }
  return point.patch * grid->fields + point.field;
}

static sb_status list_unknowns(sb_arena *arena, sb_margin *margin, const interiors *all) {
  const sb_index rows = all->matrix->layout.rows;
#pragma omp parallel for schedule(static)
  for (sb_index i = 0; i < rows; i++)
    all->owner[i] = owner_of(all->matrix, margin, i);
  for (sb_index i = 0; i < rows; i++)
    if (all->owner[i] != IN_MARGIN)
      all->place[i] = all->at[all->owner[i]].count++;
  for (interior *own = all->at; own < all->at + all->count; own++)
    SB_ALLOC(arena, own->unknowns, own->count);
  for (sb_index i = 0; i < rows; i++)
    if (all->owner[i] != IN_MARGIN)
      all->at[all->owner[i]].unknowns[all->place[i]] = i;
  return SB_OK;
}

/* Cuts some rows down to the columns of their owner, in place. */
static void keep_own_columns(const interiors *all, int number, sb_csr *rows) {
  sb_index kept = 0;
  sb_index e = 0;
  for (sb_index row = 0; row < rows->rows; row++) {
    for (; e < rows->start[row + 1]; e++)
      if (all->owner[rows->column[e]] == number) {
        rows->column[kept] = all->place[rows->column[e]];
        rows->value[kept++] = rows->value[e];
      }
    rows->start[row + 1] = kept;
  }
  rows->columns = rows->rows;
}

/* The pattern goes into the arena, and the entries into the scratch space. */
static sb_status take_block(sb_arena *arena, sb_arena *scratch, const interiors *all, int number,
                            sb_csr *block) {
  const interior *own = &all->at[number];
  sb_csr rows;
  SB_TRY(sb_grid_rows(scratch, all->matrix, own->unknowns, own->count, &rows));
  keep_own_columns(all, number, &rows);
  *block = rows;
  SB_ALLOC(arena, block->start, rows.rows + 1);
  SB_ALLOC(arena, block->column, sb_csr_entries(&rows));
  memcpy(block->start, rows.start, ((size_t)rows.rows + 1) * sizeof *rows.start);
  memcpy(block->column, rows.column, (size_t)sb_csr_entries(&rows) * sizeof *rows.column);
  return SB_OK;
}

/* By the power method. */
static double largest_modulus(const sb_csr *block, const sb_ilu0 *ilu, double *x, double *y) {
  double length = 0;
  sb_fill_random(block->rows, 0, y);
  for (int step = 0; step < POWER_STEPS; step++) {
    sb_scale(block->rows, 1 / sb_norm(block->rows, y), y, x);
    sb_csr_multiply(block, x, y);
    sb_ilu0_solve(ilu, y, y);
    length = sb_norm(block->rows, y);
  }
  return length;
}

static sb_status factor_interior(sb_arena *arena, void *context, int number) {
  const interiors *all = context;
  interior *own = &all->at[number];
  sb_arena *scratch = NULL;
  sb_csr block;
  double *image = NULL;
  if (own->count == 0)
    return SB_OK;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(take_block(arena, scratch, all, number, &block));
  SB_TRY(sb_ilu0_create(arena, &block, &own->ilu));
  SB_ALLOC(arena, own->work, own->count);
  SB_ALLOC(scratch, image, own->count);
  for (int i = 0; i < SB_COUNT(shifts); i++)
    if (sb_ilu0_factor(&own->ilu, block.value, shifts[i]) == block.rows &&
        sb_ilu0_is_positive(&own->ilu) &&
        largest_modulus(&block, &own->ilu, own->work, image) < all->limit) {
      sb_arena_free(scratch);
      return SB_OK;
    }
  return SB_FAIL(SB_BREAKDOWN, "the smoother's ILU(0) broke down at every shift");
}

static void solve_interior(const interior *own, const double *x, double *y) {
  for (sb_index i = 0; i < own->count; i++)
    own->work[i] = x[own->unknowns[i]];
  sb_ilu0_solve(&own->ilu, own->work, own->work);
  for (sb_index i = 0; i < own->count; i++)
    y[own->unknowns[i]] = own->work[i];
}

static sb_status apply(void *context, const double *x, double *y) {
  const interiors *all = context;
  const sb_index rows = all->matrix->layout.rows;
  sb_zero(rows, y);
  SB_SHARE_BY(
      "omp parallel for schedule(dynamic)", all->count > 1 && rows > THREADED_ROWS,
      for (int i = 0; i < all->count; i++) { solve_interior(&all->at[i], x, y); });
  return SB_OK;
}

sb_status sb_lu_interiors_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_margin *margin,
                                 double limit, sb_operator *inverse) {
  const sb_layout *layout = &matrix->layout;
  const int boxes = layout->discretization->patch_count * layout->grids->fields;
  interiors *all = NULL;
  SB_ALLOC(arena, all, 1);
  *all = (interiors){matrix, limit, layout->unknowns == SB_ON_SCALAR ? 1 : boxes};
  SB_ALLOC(arena, all->at, all->count);
  SB_ALLOC(arena, all->owner, layout->rows);
  SB_ALLOC(arena, all->place, layout->rows);
  SB_TRY(list_unknowns(arena, margin, all));
  *inverse = (sb_operator){layout->rows, apply, all};
  return sb_for_each_in_parallel(arena, all->count, factor_interior, all);
}
