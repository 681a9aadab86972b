#include "core/kronecker/kronecker.h"

#include "core/base/loops.h"
#include "core/kronecker/rows.h"

#include <omp.h>
#include <string.h>

enum { MARGIN = 2 * SB_SPAN_MARGIN, MAX_WIDTH = 4 * SB_MAX_ORDER, LINES_AT_ONCE = 8 };

typedef struct {
  sb_kronecker_sum sum;
  size_t line_length, work_length; /* the work of each thread is two lines and a plane */
  double *work;
} product;

sb_status sb_kronecker_create(sb_arena *arena, int dim, int capacity, sb_kronecker_sum *sum) {
  *sum = (sb_kronecker_sum){.dim = dim};
  SB_ALLOC(arena, sum->terms, capacity);
  return SB_OK;
}

/* Row i of `band` applied to slices of `length` entries. */
static void combine_slices(const sb_band *band, sb_index i, const double *slices, sb_index length,
                           double *sum) {
  const sb_index first = sb_band_first(band, i);
  const int count = sb_band_end(band, i) - first;
  double weight[MAX_WIDTH];
  for (int r = 0; r < count; r++)
    weight[r] = *sb_band_at(band, i, first + r);
  sb_combine_rows(slices + (size_t)first * length, (size_t)length, weight, count, length, sum);
}

/* y (+)= band x, where x has finite margins, which meet only zeros of the band. */
static void multiply_line(const sb_band *band, const double *x, bool add, double *restrict line,
                          double *restrict y) {
  for (sb_index i = 0; i < band->rows; i += SB_LANES) {
    sb_lanes sum = {0};
    for (int j = 0; j < band->width; j++)
      sum +=
          SB_READ(band->value + (size_t)j * band->stride + i) * SB_READ(x + i + band->lowest + j);
    SB_WRITE(line + i) = sum;
  }
  if (add)
    for (sb_index i = 0; i < band->rows; i++)
      y[i] += line[i];
  else
    memcpy(y, line, (size_t)band->rows * sizeof *y);
}

/* One plane of a block row in 3D, or a few of its lines in 2D. */
static void apply_part(const product *p, const sb_kronecker_term *first,
                       const sb_kronecker_term *end, sb_index part, const double *x, double *y) {
  const bool solid = p->sum.dim == 3;
  double *line = p->work + p->work_length * omp_get_thread_num();
  double *combined = line + p->line_length + MARGIN;
  double *plane = line + 2 * p->line_length;
  const sb_index lines = first->band[1].rows;
  const sb_index from = solid ? 0 : part * LINES_AT_ONCE;
  const sb_index to = solid ? lines : SB_MIN(from + LINES_AT_ONCE, lines);
  y += first->row_offset + (solid ? (size_t)part * lines * first->band[0].rows : 0);
  for (const sb_kronecker_term *t = first; t < end; t++) {
    if (solid)
      combine_slices(&t->band[2], part, x + t->column_offset,
                     t->band[0].columns * t->band[1].columns, plane);
    for (sb_index i = from; i < to; i++) {
      combine_slices(&t->band[1], i, solid ? plane : x + t->column_offset, t->band[0].columns,
                     combined);
      multiply_line(&t->band[0], combined, t != first, line, y + (size_t)i * t->band[0].rows);
    }
  }
}

static sb_index block_rows(int dim, const sb_kronecker_term *t) {
  return t->band[0].rows * t->band[1].rows * (dim == 3 ? t->band[2].rows : 1);
}

static sb_status apply(void *context, const double *x, double *y) {
  const product *p = context;
  const sb_kronecker_term *const last = p->sum.terms + p->sum.count;
  for (const sb_kronecker_term *first = p->sum.terms, *end = first; first < last; first = end) {
    while (end < last && end->row_offset == first->row_offset)
      end++;
    const sb_index parts = p->sum.dim == 3
                               ? first->band[2].rows
                               : (first->band[1].rows + LINES_AT_ONCE - 1) / LINES_AT_ONCE;
    SB_SHARE_IF(
        block_rows(p->sum.dim, first) > SB_THREADED_LENGTH / 4,
        for (sb_index part = 0; part < parts; part++) { apply_part(p, first, end, part, x, y); });
  }
  return SB_OK;
}

sb_status sb_kronecker_operator(sb_arena *arena, const sb_kronecker_sum *sum, sb_operator *result) {
  product *p = NULL;
  size_t plane = 0;
  sb_index rows = 0;
  SB_ALLOC(arena, p, 1);
  p->sum = *sum;
  for (const sb_kronecker_term *t = sum->terms; t < sum->terms + sum->count; t++) {
    p->line_length = SB_MAX(p->line_length, (size_t)t->band[0].stride + (size_t)3 * MARGIN);
    plane = SB_MAX(plane, sum->dim == 3 ? (size_t)t->band[0].columns * t->band[1].columns : 0);
    rows = SB_MAX(rows, t->row_offset + block_rows(sum->dim, t));
  }
  p->work_length = SB_ROUND_TO_CACHE_LINES(2 * p->line_length + plane);
  SB_ALLOC(arena, p->work, p->work_length * omp_get_max_threads());
  *result = (sb_operator){rows, apply, p};
  return SB_OK;
}

sb_status sb_kronecker_transpose(sb_arena *arena, const sb_kronecker_sum *sum,
                                 sb_kronecker_sum *transpose) {
  SB_TRY(sb_kronecker_create(arena, sum->dim, sum->count, transpose));
  for (const sb_kronecker_term *t = sum->terms; t < sum->terms + sum->count; t++) {
    /* By insertion, so that the terms of each new block row stand together. */
    sb_kronecker_term *flipped = &transpose->terms[transpose->count++];
    for (; flipped > transpose->terms && flipped[-1].row_offset > t->column_offset; flipped--)
      *flipped = flipped[-1];
    *flipped = (sb_kronecker_term){t->column_offset, t->row_offset};
    for (int d = 0; d < sum->dim; d++)
      SB_TRY(sb_band_transpose(arena, &t->band[d], &flipped->band[d]));
  }
  return SB_OK;
}

static double term_entry(int dim, const sb_kronecker_term *t, sb_index row, sb_index column) {
  double entry = 1;
  row -= t->row_offset;
  column -= t->column_offset;
  if (row < 0 || column < 0)
    return 0;
  for (int d = 0; d < dim; d++) {
    entry *= sb_band_entry(&t->band[d], row % t->band[d].rows, column % t->band[d].columns);
    row /= t->band[d].rows;
    column /= t->band[d].columns;
  }
  return row == 0 && column == 0 ? entry : 0;
}

sb_status sb_kronecker_matrix(sb_arena *arena, const sb_kronecker_sum *sum, const sb_csr *pattern,
                              sb_csr *matrix) {
  *matrix = *pattern;
  SB_ALLOC(arena, matrix->value, sb_csr_entries(pattern));
#pragma omp parallel for schedule(static)
  for (sb_index row = 0; row < matrix->rows; row++)
    for (sb_index e = matrix->start[row]; e < matrix->start[row + 1]; e++)
      for (int t = 0; t < sum->count; t++)
        matrix->value[e] += term_entry(sum->dim, &sum->terms[t], row, matrix->column[e]);
  return SB_OK;
}
