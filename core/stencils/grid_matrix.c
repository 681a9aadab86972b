#include "core/stencils/grid_matrix.h"

#include "core/base/loops.h"

sb_status sb_grid_matrix_prepare(sb_arena *arena, bool symmetric, sb_grid_matrix *matrix) {
  matrix->symmetric = symmetric;
  SB_ALLOC(arena, matrix->stencils, matrix->layout.discretization->patch_count);
  return sb_grid_prepare_products(arena, matrix);
}

/* NULL unless the two functions, of one patch, are near. */
static double *entry_between(const sb_grid_matrix *m, const sb_grid_point *p,
                             const sb_grid_point *q) {
  const sb_grid *grid = &m->layout.grids[p->patch];
  sb_index offset[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++) {
    offset[d] = q->index[d] - p->index[d];
    if (-offset[d] > sb_grid_basis(grid, p->field, d)->degree ||
        offset[d] > sb_grid_basis(grid, q->field, d)->degree)
      return NULL;
  }
  return sb_stencil_entries(&m->stencils[p->patch], p->field, q->field, offset) +
         sb_grid_row(grid, p->index);
}

/* The place of an entry in a stencil, with its sign, if one patch has both functions. */
static double *stencil_entry(const sb_grid_matrix *m, const sb_grid_point *points, sb_index row,
                             sb_index column, int *sign) {
  const sb_index *start = m->layout.sharers.start;
  for (const sb_grid_point *p = points + start[row]; p < points + start[row + 1]; p++)
    for (const sb_grid_point *q = points + start[column]; q < points + start[column + 1]; q++) {
      double *entry = p->patch == q->patch ? entry_between(m, p, q) : NULL;
      *sign = p->sign * q->sign;
      if (entry)
        return entry;
    }
  return NULL;
}

/* Marks the entries of a row that have no place. Of a symmetric matrix only the lower triangle is
 * added, and it answers for the upper one. */
static void place_row(const sb_grid_matrix *m, const sb_grid_point *points, const sb_csr *sparse,
                      sb_index row, bool *left) {
  for (sb_index e = sparse->start[row]; e < sparse->start[row + 1]; e++) {
    const sb_index column = sparse->column[e];
    const bool mirrored = m->symmetric && column > row;
    int sign = 0;
    if (sparse->value[e] == 0)
      continue;
    double *entry =
        stencil_entry(m, points, mirrored ? column : row, mirrored ? row : column, &sign);
    if (!entry)
      left[e] = true;
    else if (!mirrored)
      *entry += sign * sparse->value[e];
  }
}

sb_status sb_grid_matrix_absorb(sb_arena *arena, const sb_csr *sparse, sb_grid_matrix *matrix) {
  const sb_index sharers = matrix->layout.sharers.start[matrix->layout.rows];
  sb_arena *scratch = NULL;
  sb_grid_point *points = NULL;
  bool *left = NULL;
  if (matrix->symmetric)
    SB_TRY(sb_require_symmetry(sparse->symmetric, "a stencil of one triangle"));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, points, sharers);
  SB_ALLOC(scratch, left, sb_csr_entries(sparse));
#pragma omp parallel for schedule(static)
  for (sb_index s = 0; s < sharers; s++)
    points[s] = sb_layout_point(&matrix->layout, s);
#pragma omp parallel for schedule(dynamic, SB_ROWS_AT_ONCE)
  for (sb_index row = 0; row < sparse->rows; row++)
    place_row(matrix, points, sparse, row, left);
  SB_TRY(sb_csr_select(arena, sparse, left, &matrix->interfaces));
  matrix->interfaces.symmetric = matrix->symmetric;
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_grid_matrix_split(sb_arena *arena, const sb_discretization *discretization,
                               sb_unknowns unknowns, const sb_csr *whole, sb_grid_matrix *matrix) {
  *matrix = (sb_grid_matrix){0};
  SB_TRY(sb_layout_create(arena, discretization, unknowns, &matrix->layout));
  SB_TRY(sb_grid_matrix_prepare(arena, whole->symmetric, matrix));
  for (int p = 0; p < discretization->patch_count; p++) {
    const sb_grid *grid = &matrix->layout.grids[p];
    SB_TRY(sb_stencil_create(arena, grid, grid->size, whole->symmetric, &matrix->stencils[p]));
  }
  return sb_grid_matrix_absorb(arena, whole, matrix);
}

/* The point's row of a block, or else its column. */
static void list_block(const sb_grid_matrix *m, const sb_grid_point *point,
                       const sb_stencil_block *block, bool as_row, const sb_row *row) {
  const sb_grid *grid = &m->layout.grids[point->patch];
  const size_t pitch = (size_t)m->stencils[point->patch].pitch;
  const int other_field = as_row ? block->column : block->row;
  const sb_link *links = m->layout.links.to + grid->first + (size_t)other_field * grid->stride;
  const sb_index own = sb_flat_index(grid->size, point->index);
  const bool has_main_already = !as_row && block->halved;
  const int count = has_main_already ? block->stored - 1 : block->stored;
  for (int first = 0; first < count; first += block->width[0]) {
    sb_index offset[SB_MAX_DIM];
    sb_diagonal_offset(block, first, offset);
    const sb_index shift = sb_flat_index(grid->size, offset);
    for (int i = 0; i < SB_MIN(block->width[0], count - first); i++) {
      const sb_index other = as_row ? own + (shift + i) : own - (shift + i);
      if (!links[other])
        continue;
      const double *diagonal = block->value + (size_t)(first + i) * pitch;
      const double value = diagonal[as_row ? own : other];
      if (value != 0)
        sb_row_add(row, sb_link_target(links[other]),
                   point->sign * sb_link_sign(links[other]) * value);
    }
  }
}

typedef struct {
  const sb_grid_matrix *matrix;
  const sb_index *list;
} listing;

static void list_row(const void *context, sb_index number, const sb_row *row) {
  const listing *l = context;
  const sb_grid_matrix *m = l->matrix;
  const sb_index unknown = l->list ? l->list[number] : number;
  for (sb_index s = m->layout.sharers.start[unknown]; s < m->layout.sharers.start[unknown + 1];
       s++) {
    const sb_grid_point point = sb_layout_point(&m->layout, s);
    const sb_stencil *stencil = &m->stencils[point.patch];
    for (const sb_stencil_block *block = stencil->blocks; block < stencil->blocks + stencil->count;
         block++) {
      if (block->row == point.field)
        list_block(m, &point, block, true, row);
      if (m->symmetric && block->column == point.field)
        list_block(m, &point, block, false, row);
    }
  }
  if (m->interfaces.start)
    for (sb_index e = m->interfaces.start[unknown]; e < m->interfaces.start[unknown + 1]; e++)
      sb_row_add(row, m->interfaces.column[e], m->interfaces.value[e]);
}

sb_status sb_grid_rows(sb_arena *arena, const sb_grid_matrix *matrix, const sb_index *list,
                       sb_index count, sb_csr *rows) {
  SB_TRY(sb_csr_build(arena, count, matrix->layout.rows, list_row, &(listing){matrix, list}, rows));
  rows->symmetric = matrix->symmetric && !list && count == matrix->layout.rows;
  return SB_OK;
}
