/* Compressed sparse rows, with ascending columns. Symmetric matrices hold both triangles. */
#ifndef SB_CORE_LINALG_CSR_H
#define SB_CORE_LINALG_CSR_H

#include "core/base/arena.h"

typedef struct {
  sb_index rows, columns;
  sb_index *start; /* rows + 1 */
  sb_index *column;
  double *value;
  bool symmetric; /* but for rounding. Whoever makes the matrix says so; otherwise it is not */
} sb_csr;

static inline sb_index sb_csr_entries(const sb_csr *matrix) {
  return matrix->start[matrix->rows];
}

/* SB_BAD_INPUT, in the name of `method`, for a matrix that is not symmetric. */
sb_status sb_require_symmetry(bool symmetric, const char *method);

/* Room for `entries` entries; all arrays are zero. */
sb_status sb_csr_create(sb_arena *arena, sb_index rows, sb_index columns, int64_t entries,
                        sb_csr *matrix);

sb_status sb_csr_transpose(sb_arena *arena, const sb_csr *matrix, sb_csr *transpose);

/* The arrays of the same matrix by columns. A symmetric one lends its own. */
sb_status sb_csr_by_columns(sb_arena *arena, const sb_csr *matrix, sb_csr *columns);

/* Entry (i, j) moves to (new_row[i], new_column[j]), or is dropped if either is −1.
 * A NULL map keeps the numbering. */
sb_status sb_csr_renumber(sb_arena *arena, const sb_csr *matrix, const sb_index *new_row,
                          const sb_index *new_column, sb_csr *result);

/* [a bᵀ; b scale·c]; c may be NULL. */
sb_status sb_csr_saddle(sb_arena *arena, const sb_csr *a, const sb_csr *b, double scale,
                        const sb_csr *c, sb_csr *result);

/* The stored entry (row, column), or NULL. */
double *sb_csr_find(const sb_csr *matrix, sb_index row, sb_index column);

/* y = matrix x, the plain way. Solvers use the faster form in sliced.h. */
void sb_csr_multiply(const sb_csr *matrix, const double *x, double *y);

/* y += scale × matrix x */
void sb_csr_multiply_add(const sb_csr *matrix, double scale, const double *x, double *y);

/* Adds scale × block to the square of `sum` that starts at (offset, offset), whose pattern must
 * include the block's. */
void sb_csr_add(double scale, const sb_csr *block, sb_index offset, sb_csr *sum);

/* Only the entries that are marked. */
sb_status sb_csr_select(sb_arena *arena, const sb_csr *matrix, const bool *marked, sb_csr *result);

#endif
