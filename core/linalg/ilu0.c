#include "core/linalg/ilu0.h"

#include <math.h>

sb_status sb_ilu0_create(sb_arena *arena, const sb_csr *matrix, sb_ilu0 *ilu) {
  ilu->factors = *matrix;
  SB_ALLOC(arena, ilu->factors.value, sb_csr_entries(matrix));
  SB_ALLOC(arena, ilu->diagonal, matrix->rows);
  SB_ALLOC(arena, ilu->row, matrix->rows);
  for (sb_index i = 0; i < matrix->rows; i++) {
    const double *entry = sb_csr_find(&ilu->factors, i, i);
    if (!entry)
      return SB_FAIL(SB_BREAKDOWN, "ILU(0) finds no diagonal entry in row %d", i + 1);
    ilu->diagonal[i] = (sb_index)(entry - ilu->factors.value);
  }
  return SB_OK;
}

/* Row i is scattered, and the earlier rows are subtracted from it in turn. What lands outside its
 * pattern is never read. */
sb_index sb_ilu0_factor(const sb_ilu0 *ilu, const double *entries, double shift) {
  const sb_index *start = ilu->factors.start;
  const sb_index *column = ilu->factors.column;
  double *value = ilu->factors.value;
  double *restrict row = ilu->row;
  for (sb_index i = 0; i < ilu->factors.rows; i++) {
    double largest = 0;
    for (sb_index e = start[i]; e < start[i + 1]; e++) {
      row[column[e]] = entries[e];
      largest = SB_MAX(largest, fabs(entries[e]));
    }
    row[i] += shift * largest;
    for (sb_index e = start[i]; e < ilu->diagonal[i]; e++) {
      const sb_index j = column[e];
      const double multiplier = row[j] * value[ilu->diagonal[j]];
      value[e] = multiplier;
      for (sb_index m = ilu->diagonal[j] + 1; m < start[j + 1]; m++)
        row[column[m]] -= multiplier * value[m];
    }
    if (!isnormal(row[i]))
      return i;
    value[ilu->diagonal[i]] = 1 / row[i];
    for (sb_index e = ilu->diagonal[i] + 1; e < start[i + 1]; e++)
      value[e] = row[column[e]];
  }
  return ilu->factors.rows;
}

bool sb_ilu0_is_positive(const sb_ilu0 *ilu) {
  for (sb_index i = 0; i < ilu->factors.rows; i++)
    if (ilu->factors.value[ilu->diagonal[i]] < 0)
      return false;
  return true;
}

static inline double sum_of_products(const sb_csr *matrix, sb_index begin, sb_index end,
                                     const double *x) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (sb_index e = begin; e < end; e++)
    sum += matrix->value[e] * x[matrix->column[e]];
  return sum;
}

void sb_ilu0_solve(const sb_ilu0 *ilu, const double *x, double *y) {
  const sb_csr *f = &ilu->factors;
  for (sb_index i = 0; i < f->rows; i++)
    y[i] = x[i] - sum_of_products(f, f->start[i], ilu->diagonal[i], y);
  for (sb_index i = f->rows - 1; i >= 0; i--) {
    const double rest = sum_of_products(f, ilu->diagonal[i] + 1, f->start[i + 1], y);
    y[i] = (y[i] - rest) * f->value[ilu->diagonal[i]];
  }
}

static sb_status apply(void *context, const double *x, double *y) {
  sb_ilu0_solve(context, x, y);
  return SB_OK;
}

sb_operator sb_ilu0_operator(sb_ilu0 *ilu) {
  return (sb_operator){ilu->factors.rows, apply, ilu};
}
