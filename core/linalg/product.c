#include "core/linalg/product.h"

#include "core/base/threads.h"
#include "core/linalg/vector.h"

#include <omp.h>

enum { WORD = 64, CHUNK = 256 };

/* One thread's row of the product: a bit for each column that it has, and the values by column.
 * Reading the bits gives the columns in order, with no sort. */
typedef struct {
  uint64_t *bits, *words; /* the second marks the words of the first that are not 0 */
  double *sums;
  size_t summary_length;
} accumulator;

static inline void mark(const accumulator *a, size_t column) {
  a->bits[column / WORD] |= (uint64_t)1 << (column % WORD);
  a->words[column / WORD / WORD] |= (uint64_t)1 << (column / WORD % WORD);
}

/* Returns the row's length, and stores the row if `columns` is not NULL. */
static sb_index multiply_row(const sb_csr *left, const sb_csr *right, sb_index row,
                             const accumulator *a, sb_index *columns, double *values) {
  for (sb_index e = left->start[row]; e < left->start[row + 1]; e++) {
    const sb_index end = right->start[left->column[e] + 1];
    for (sb_index f = right->start[left->column[e]]; f < end; f++) {
      mark(a, (size_t)right->column[f]);
      if (columns)
        a->sums[right->column[f]] += left->value[e] * right->value[f];
    }
  }
  sb_index length = 0;
  for (size_t summary = 0; summary < a->summary_length; summary++)
    for (; a->words[summary]; a->words[summary] &= a->words[summary] - 1) {
      const size_t word = summary * WORD + (size_t)__builtin_ctzll(a->words[summary]);
      for (; a->bits[word]; a->bits[word] &= a->bits[word] - 1, length++)
        if (columns) {
          columns[length] = (sb_index)(word * WORD) + __builtin_ctzll(a->bits[word]);
          values[length] = a->sums[columns[length]];
          a->sums[columns[length]] = 0;
        }
    }
  return length;
}

sb_status sb_csr_product(sb_arena *arena, const sb_csr *left, const sb_csr *right,
                         sb_csr *product) {
  sb_arena *scratch = NULL;
  accumulator *own = NULL;
  sb_index *lengths = NULL;
  int64_t entries = 0;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, own, sb_thread_count());
  SB_ALLOC(scratch, lengths, left->rows);
  for (accumulator *a = own; a < own + sb_thread_count(); a++) {
    a->summary_length = (size_t)right->columns / WORD / WORD + 1;
    SB_ALLOC(scratch, a->words, a->summary_length);
    SB_ALLOC(scratch, a->bits, a->summary_length * WORD);
    SB_ALLOC(scratch, a->sums, right->columns);
  }
#pragma omp parallel for schedule(dynamic, CHUNK) reduction(+ : entries)
  for (sb_index row = 0; row < left->rows; row++)
    entries += lengths[row] =
        multiply_row(left, right, row, &own[omp_get_thread_num()], NULL, NULL);
  SB_TRY(sb_csr_create(arena, left->rows, right->columns, entries, product));
  for (sb_index row = 0; row < left->rows; row++)
    product->start[row + 1] = product->start[row] + lengths[row];
#pragma omp parallel for schedule(dynamic, CHUNK)
  for (sb_index row = 0; row < left->rows; row++)
    (void)multiply_row(left, right, row, &own[omp_get_thread_num()],
                       product->column + product->start[row], product->value + product->start[row]);
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_csr_sandwich(sb_arena *arena, const sb_csr *outer, const sb_csr *middle,
                          sb_csr *product) {
  sb_arena *scratch = NULL;
  sb_csr transpose;
  sb_csr half;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_transpose(scratch, outer, &transpose));
  SB_TRY(sb_csr_product(scratch, &transpose, middle, &half));
  SB_TRY(sb_csr_product(arena, &half, outer, product));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_csr_diagonal(sb_arena *arena, sb_index rows, const double *entries, sb_csr *matrix) {
  SB_TRY(sb_csr_create(arena, rows, rows, rows, matrix));
  for (sb_index row = 0; row < rows; row++) {
    matrix->start[row + 1] = row + 1;
    matrix->column[row] = row;
    matrix->value[row] = entries ? entries[row] : 1;
  }
  return SB_OK;
}

sb_status sb_csr_copy_values(sb_arena *arena, const sb_csr *matrix, sb_csr *copy) {
  const double *values = matrix->value;
  *copy = *matrix;
  SB_ALLOC(arena, copy->value, sb_csr_entries(copy));
  sb_copy(sb_csr_entries(copy), values, copy->value);
  return SB_OK;
}
