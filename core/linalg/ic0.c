#include "core/linalg/ic0.h"

#include "core/linalg/rcm.h"

#include <math.h>

typedef struct {
  sb_csr lower; /* L below its diagonal */
  double *inverse_diagonal;
  sb_index *position;
  double *work;
} factorization;

/* Row by row: l_ij = (a_ij − Σ_{m<j} l_im l_jm) / l_jj, for the j in the pattern alone. */
static sb_status factor(const sb_csr *matrix, factorization *f) {
  sb_csr *lower = &f->lower;
  double *row = f->work; /* row i of L, scattered; zero elsewhere */
  sb_index next = 0;
  for (sb_index i = 0; i < matrix->rows; i++) {
    double pivot = 0;
    for (sb_index e = matrix->start[i]; e < matrix->start[i + 1] && matrix->column[e] <= i; e++) {
      const sb_index j = matrix->column[e];
      if (j == i) {
        pivot += matrix->value[e];
        break;
      }
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (sb_index m = lower->start[j]; m < lower->start[j + 1]; m++)
        sum += lower->value[m] * row[lower->column[m]];
      row[j] = (matrix->value[e] - sum) * f->inverse_diagonal[j];
      pivot -= row[j] * row[j];
      lower->column[next] = j;
      lower->value[next++] = row[j];
    }
    if (!(pivot > 0))
      return SB_FAIL(SB_BREAKDOWN, "IC(0) broke down: pivot %d of %d is %.3g, not positive", i + 1,
                     matrix->rows, pivot);
    f->inverse_diagonal[i] = 1 / sqrt(pivot);
    lower->start[i + 1] = next;
    for (sb_index m = lower->start[i]; m < next; m++)
      row[lower->column[m]] = 0;
  }
  return SB_OK;
}

static sb_status apply(void *context, const double *x, double *y) {
  const factorization *f = context;
  const sb_csr *lower = &f->lower;
  double *w = f->work;
  for (sb_index i = 0; i < lower->rows; i++)
    w[f->position[i]] = x[i];
  for (sb_index i = 0; i < lower->rows; i++) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (sb_index e = lower->start[i]; e < lower->start[i + 1]; e++)
      sum += lower->value[e] * w[lower->column[e]];
    w[i] = (w[i] - sum) * f->inverse_diagonal[i];
  }
  for (sb_index i = lower->rows - 1; i >= 0; i--) {
    const double solved = w[i] *= f->inverse_diagonal[i];
    for (sb_index e = lower->start[i + 1] - 1; e >= lower->start[i]; e--)
      w[lower->column[e]] -= lower->value[e] * solved;
  }
  for (sb_index i = 0; i < lower->rows; i++)
    y[i] = w[f->position[i]];
  return SB_OK;
}

sb_status sb_ic0_operator(sb_arena *arena, const sb_csr *matrix, sb_operator *inverse,
                          int64_t *nnz) {
  const sb_index n = matrix->rows;
  factorization *f = NULL;
  sb_arena *scratch = NULL;
  sb_csr ordered;
  SB_ALLOC(arena, f, 1);
  SB_ALLOC(arena, f->inverse_diagonal, n);
  SB_ALLOC(arena, f->work, n);
  SB_TRY(sb_rcm(arena, matrix, &f->position));
  SB_TRY(sb_csr_create(arena, n, n, sb_csr_entries(matrix) / 2, &f->lower));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_renumber(scratch, matrix, f->position, f->position, &ordered));
  SB_TRY(factor(&ordered, f));
  sb_arena_free(scratch);
  *nnz = (int64_t)sb_csr_entries(&f->lower) + n;
  *inverse = (sb_operator){n, apply, f};
  return SB_OK;
}
