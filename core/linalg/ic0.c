#include "core/linalg/ic0.h"

#include "core/linalg/panels.h"
#include "core/linalg/rcm.h"

#include <math.h>

typedef struct {
  sb_csr lower; /* L below its diagonal */
  double *inverse_diagonal;
  double *work;
} factorization;

typedef struct {
  sb_index rows;
  sb_panels *panels;
  sb_index *position;
  double *work;
} solver;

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
  const solver *s = context;
  for (sb_index i = 0; i < s->rows; i++)
    s->work[s->position[i]] = x[i];
  sb_panels_solve(s->panels, s->work);
  for (sb_index i = 0; i < s->rows; i++)
    y[i] = s->work[s->position[i]];
  return SB_OK;
}

sb_status sb_ic0_operator(sb_arena *arena, const sb_csr *matrix, sb_operator *inverse,
                          int64_t *nnz) {
  const sb_index n = matrix->rows;
  solver *s = NULL;
  sb_arena *scratch = NULL;
  factorization f;
  sb_csr ordered;
  SB_TRY(sb_require_symmetry(matrix->symmetric, "IC(0)"));
  SB_ALLOC(arena, s, 1);
  s->rows = n;
  SB_ALLOC(arena, s->work, SB_ROUND_UP(n, SB_PANEL_ROWS));
  SB_TRY(sb_rcm(arena, matrix, &s->position));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, f.inverse_diagonal, n);
  SB_ALLOC(scratch, f.work, n);
  SB_TRY(sb_csr_create(scratch, n, n, sb_csr_entries(matrix) / 2, &f.lower));
  SB_TRY(sb_csr_renumber(scratch, matrix, s->position, s->position, &ordered));
  SB_TRY(factor(&ordered, &f));
  SB_TRY(sb_panels_create(arena, &f.lower, f.inverse_diagonal, &s->panels));
  *nnz = (int64_t)sb_csr_entries(&f.lower) + n;
  sb_arena_free(scratch);
  *inverse = (sb_operator){n, apply, s};
  return SB_OK;
}
