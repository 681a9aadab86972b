#include "core/linalg/supernodes.h"

#include "core/base/simd.h"

enum { TOGETHER = 4 };

/* A dense trapezoid, by columns. Its first rows are those of its own columns. */
typedef struct {
  size_t first, columns, rows;
  const SuiteSparse_long *row;
  const double *value;
} supernode;

static supernode supernode_at(const cholmod_factor *factor, size_t s) {
  const SuiteSparse_long *first = factor->super;
  const SuiteSparse_long *pattern = factor->pi;
  return (supernode){(size_t)first[s], (size_t)(first[s + 1] - first[s]),
                     (size_t)(pattern[s + 1] - pattern[s]),
                     (const SuiteSparse_long *)factor->s + pattern[s],
                     (const double *)factor->x + ((const SuiteSparse_long *)factor->px)[s]};
}

size_t sb_supernodes_work(const cholmod_factor *factor) {
  return 2 * factor->n;
}

SB_INLINE void forward_columns(const size_t count, const supernode *s, size_t j, double *w) {
  const double *l = s->value + j * s->rows;
  double solved[TOGETHER];
  size_t i = j + count;
  for (size_t c = 0; c < count; c++) {
    double sum = w[j + c];
    for (size_t b = 0; b < c; b++)
      sum -= l[b * s->rows + j + c] * solved[b];
    w[j + c] = solved[c] = sum * (1 / l[c * s->rows + j + c]);
  }
  for (; i + SB_LANES <= s->rows; i += SB_LANES) {
    sb_lanes sum = {0};
    for (size_t c = 0; c < count; c++) {
      __builtin_prefetch(l + (c + count) * s->rows + i);
      sum += solved[c] * SB_READ(l + c * s->rows + i);
    }
    SB_WRITE(w + i) -= sum;
  }
  for (; i < s->rows; i++)
    for (size_t c = 0; c < count; c++)
      w[i] -= solved[c] * l[c * s->rows + i];
}

SB_INLINE void backward_columns(const size_t count, const supernode *s, size_t j, double *w) {
  const double *l = s->value + j * s->rows;
  sb_lanes parts[TOGETHER] = {{0}};
  double sums[TOGETHER];
  size_t end = s->rows;
  for (; end >= j + count + SB_LANES; end -= SB_LANES)
    for (size_t c = 0; c < count; c++) {
      __builtin_prefetch(l + c * s->rows + end - count * s->rows);
      parts[c] += SB_READ(l + c * s->rows + end - SB_LANES) * SB_READ(w + end - SB_LANES);
    }
  for (size_t c = 0; c < count; c++)
    sums[c] = w[j + c] - sb_lane_sum(&parts[c]);
  for (; end > j + count; end--)
    for (size_t c = 0; c < count; c++)
      sums[c] -= l[c * s->rows + end - 1] * w[end - 1];
  for (size_t c = count; c-- > 0;) {
    w[j + c] = sums[c] * (1 / l[c * s->rows + j + c]);
    for (size_t b = 0; b < c; b++)
      sums[b] -= l[b * s->rows + j + c] * w[j + c];
  }
}

static void forward(const supernode *s, double *x, double *w) {
  size_t j = 0;
  for (size_t i = 0; i < s->rows; i++)
    w[i] = x[s->row[i]];
  for (; j + TOGETHER <= s->columns; j += TOGETHER)
    forward_columns(TOGETHER, s, j, w);
  for (; j < s->columns; j++)
    forward_columns(1, s, j, w);
  for (size_t i = 0; i < s->rows; i++)
    x[s->row[i]] = w[i];
}

static void backward(const supernode *s, double *x, double *w) {
  size_t j = s->columns;
  for (size_t i = 0; i < s->rows; i++)
    w[i] = x[s->row[i]];
  for (; j >= TOGETHER; j -= TOGETHER)
    backward_columns(TOGETHER, s, j - TOGETHER, w);
  for (; j > 0; j--)
    backward_columns(1, s, j - 1, w);
  for (size_t i = 0; i < s->columns; i++)
    x[s->first + i] = w[i];
}

void sb_supernodes_solve(const cholmod_factor *factor, const double *x, double *y, double *work) {
  const SuiteSparse_long *order = factor->Perm;
  for (size_t i = 0; i < factor->n; i++)
    work[i] = x[order[i]];
  for (size_t s = 0; s < factor->nsuper; s++) {
    const supernode node = supernode_at(factor, s);
    forward(&node, work, work + factor->n);
  }
  for (size_t s = factor->nsuper; s-- > 0;) {
    const supernode node = supernode_at(factor, s);
    backward(&node, work, work + factor->n);
  }
  for (size_t i = 0; i < factor->n; i++)
    y[order[i]] = work[i];
}
