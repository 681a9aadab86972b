#include "core/linalg/product.h"

#include "core/linalg/builder.h"
#include "core/linalg/vector.h"

static void multiply_row(const void *context, sb_index number, const sb_row *row) {
  const sb_csr *left = context;
  const sb_csr *right = left + 1;
  const sb_row own = *row;
  for (sb_index e = left->start[number]; e < left->start[number + 1]; e++) {
    const sb_index end = right->start[left->column[e] + 1];
    for (sb_index f = right->start[left->column[e]]; f < end; f++)
      sb_row_add(&own, right->column[f], left->value[e] * right->value[f]);
  }
}

sb_status sb_csr_product(sb_arena *arena, const sb_csr *left, const sb_csr *right,
                         sb_csr *product) {
  const sb_csr factors[] = {*left, *right};
  return sb_csr_build(arena, left->rows, right->columns, multiply_row, factors, product);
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
  product->symmetric = middle->symmetric;
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_csr_diagonal(sb_arena *arena, sb_index rows, const double *entries, sb_csr *matrix) {
  SB_TRY(sb_csr_create(arena, rows, rows, rows, matrix));
  matrix->symmetric = true;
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
