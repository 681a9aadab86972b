#include "core/linalg/csr.h"

#include "core/base/loops.h"

sb_status sb_csr_create(sb_arena *arena, sb_index rows, sb_index columns, int64_t entries,
                        sb_csr *matrix) {
  if (entries > SB_INDEX_MAX)
    return SB_FAIL(SB_TOO_LARGE, "%.3g matrix entries are too many for the 32-bit index type",
                   (double)entries);
  *matrix = (sb_csr){.rows = rows, .columns = columns};
  SB_ALLOC(arena, matrix->start, rows + 1);
  SB_ALLOC(arena, matrix->column, entries);
  SB_ALLOC(arena, matrix->value, entries);
  return SB_OK;
}

sb_status sb_require_symmetry(bool symmetric, const char *method) {
  if (symmetric)
    return SB_OK;
  return SB_FAIL(SB_BAD_INPUT,
                 "%s needs a symmetric matrix, and this one is not; the solvers stream, mg and "
                 "umfpack take any, and so does gmres with the blocks lu, ilu0 and mg",
                 method);
}

static sb_index mapped(const sb_index *map, sb_index i) {
  return map ? map[i] : i;
}

static sb_index count_kept(const sb_index *map, sb_index count) {
  sb_index kept = 0;
  for (sb_index i = 0; i < count; i++)
    kept += mapped(map, i) >= 0;
  return kept;
}

/* Transposes, and renumbers what were the columns. A counting sort, so the result is ordered. */
static sb_status transpose_mapped(sb_arena *arena, const sb_csr *matrix, const sb_index *new_column,
                                  sb_csr *result) {
  const sb_index entries = sb_csr_entries(matrix);
  SB_TRY(
      sb_csr_create(arena, count_kept(new_column, matrix->columns), matrix->rows, entries, result));
  for (sb_index e = 0; e < entries; e++)
    if (mapped(new_column, matrix->column[e]) >= 0)
      result->start[mapped(new_column, matrix->column[e])]++;
  for (sb_index row = 0; row < result->rows; row++)
    result->start[row + 1] += result->start[row];
  /* Each start now marks its row's end, and moves down as the row fills from the back. */
  for (sb_index row = matrix->rows - 1; row >= 0; row--)
    for (sb_index e = matrix->start[row]; e < matrix->start[row + 1]; e++) {
      const sb_index target = mapped(new_column, matrix->column[e]);
      if (target < 0)
        continue;
      const sb_index place = --result->start[target];
      result->column[place] = row;
      result->value[place] = matrix->value[e];
    }
  return SB_OK;
}

sb_status sb_csr_transpose(sb_arena *arena, const sb_csr *matrix, sb_csr *transpose) {
  SB_TRY(transpose_mapped(arena, matrix, NULL, transpose));
  transpose->symmetric = matrix->symmetric;
  return SB_OK;
}

sb_status sb_csr_by_columns(sb_arena *arena, const sb_csr *matrix, sb_csr *columns) {
  *columns = *matrix;
  return matrix->symmetric ? SB_OK : sb_csr_transpose(arena, matrix, columns);
}

sb_status sb_csr_renumber(sb_arena *arena, const sb_csr *matrix, const sb_index *new_row,
                          const sb_index *new_column, sb_csr *result) {
  sb_arena *scratch = NULL;
  sb_csr transpose;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(transpose_mapped(scratch, matrix, new_column, &transpose));
  SB_TRY(transpose_mapped(arena, &transpose, new_row, result));
  result->symmetric = matrix->symmetric && new_row == new_column;
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_csr_select(sb_arena *arena, const sb_csr *matrix, const bool *marked, sb_csr *result) {
  sb_index count = 0;
  for (sb_index e = 0; e < sb_csr_entries(matrix); e++)
    count += marked[e];
  SB_TRY(sb_csr_create(arena, matrix->rows, matrix->columns, count, result));
  sb_index next = 0;
  for (sb_index row = 0; row < matrix->rows; row++) {
    for (sb_index e = matrix->start[row]; e < matrix->start[row + 1]; e++)
      if (marked[e]) {
        result->column[next] = matrix->column[e];
        result->value[next++] = matrix->value[e];
      }
    result->start[row + 1] = next;
  }
  return SB_OK;
}

/* Appends a row of `block`, shifted and scaled, at entry `next`; returns the entry after it. */
static sb_index append_row(const sb_csr *block, sb_index row, sb_index shift, double scale,
                           sb_index next, sb_csr *result) {
  for (sb_index e = block->start[row]; e < block->start[row + 1]; e++, next++) {
    result->column[next] = block->column[e] + shift;
    result->value[next] = scale * block->value[e];
  }
  return next;
}

sb_status sb_csr_saddle(sb_arena *arena, const sb_csr *a, const sb_csr *b, double scale,
                        const sb_csr *c, sb_csr *result) {
  const sb_index rows = a->rows + b->rows;
  const int64_t entries =
      sb_csr_entries(a) + 2 * (int64_t)sb_csr_entries(b) + (c ? sb_csr_entries(c) : 0);
  sb_arena *scratch = NULL;
  sb_csr bt;
  SB_TRY(sb_csr_create(arena, rows, rows, entries, result));
  result->symmetric = a->symmetric && (!c || c->symmetric);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_transpose(scratch, b, &bt));
  sb_index next = 0;
  for (sb_index row = 0; row < a->rows; row++) {
    next = append_row(a, row, 0, 1, next, result);
    next = append_row(&bt, row, a->rows, 1, next, result);
    result->start[row + 1] = next;
  }
  for (sb_index row = 0; row < b->rows; row++) {
    next = append_row(b, row, 0, 1, next, result);
    if (c)
      next = append_row(c, row, a->rows, scale, next, result);
    result->start[a->rows + row + 1] = next;
  }
  sb_arena_free(scratch);
  return SB_OK;
}

double *sb_csr_find(const sb_csr *matrix, sb_index row, sb_index column) {
  sb_index low = matrix->start[row];
  sb_index high = matrix->start[row + 1];
  while (low < high) {
    const sb_index middle = low + (high - low) / 2;
    if (matrix->column[middle] == column)
      return &matrix->value[middle];
    if (matrix->column[middle] < column)
      low = middle + 1;
    else
      high = middle;
  }
  return NULL;
}

void sb_csr_add(double scale, const sb_csr *block, sb_index offset, sb_csr *sum) {
  sum->symmetric = sum->symmetric && block->symmetric;
#pragma omp parallel for schedule(static)
  for (sb_index row = 0; row < block->rows; row++) {
    sb_index place = sum->start[offset + row];
    for (sb_index e = block->start[row]; e < block->start[row + 1]; e++) {
      while (sum->column[place] != offset + block->column[e])
        place++;
      sum->value[place] += scale * block->value[e];
    }
  }
}

/* Several running sums hide the latency of the additions. */
static inline double row_product(const sb_csr *matrix, sb_index row, const double *x) {
  const double *value = matrix->value;
  const sb_index *column = matrix->column;
  const sb_index end = matrix->start[row + 1];
  double sums[] = {0, 0, 0, 0};
  sb_index e = matrix->start[row];
  for (; e + SB_COUNT(sums) <= end; e += SB_COUNT(sums))
    for (int i = 0; i < SB_COUNT(sums); i++)
      sums[i] += value[e + i] * x[column[e + i]];
  for (; e < end; e++)
    sums[0] += value[e] * x[column[e]];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void sb_csr_multiply(const sb_csr *matrix, const double *x, double *y) {
  SB_SHARE_ROWS_IF(
      sb_csr_entries(matrix) > SB_THREADED_LENGTH,
      for (sb_index row = 0; row < matrix->rows; row++) { y[row] = row_product(matrix, row, x); });
}

void sb_csr_multiply_add(const sb_csr *matrix, double scale, const double *x, double *y) {
  SB_SHARE_ROWS_IF(
      sb_csr_entries(matrix) > SB_THREADED_LENGTH,
      for (sb_index row = 0; row < matrix->rows;
           row++) { y[row] += scale * row_product(matrix, row, x); });
}
