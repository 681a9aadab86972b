#include "core/linalg/panels.h"

#include "core/base/simd.h"

enum {
  ROWS = SB_PANEL_ROWS,
  VECTORS = ROWS / SB_LANES, /* of a column */
  STREAMS = 4 / VECTORS,     /* columns at once, so that four sums hide the additions' latency */
  BLOCK = ROWS * ROWS,
  PREFETCH_AHEAD = 96 * SB_CACHE_LINE
};

/* A panel has its columns before the diagonal block, padded to a multiple of STREAMS, and then the
 * columns of the inverted block. Both sweeps read this one copy, so that the second starts on what
 * the first has left in cache. */
struct sb_panels {
  sb_index count;
  int64_t *start; /* of each panel's columns */
  sb_index *column;
  double *value; /* with room for the prefetches on both sides */
};

/* Merges the columns of a panel's rows. Stores them from column `at` if there is room yet, and
 * counts them. */
static int64_t merge_rows(const sb_csr *strict, sb_index first, const sb_panels *p, int64_t at) {
  const int rows = SB_MIN(ROWS, strict->rows - first);
  const sb_index *end = strict->start + first + 1;
  sb_index next[ROWS];
  for (int r = 0; r < rows; r++)
    next[r] = strict->start[first + r];
  for (int64_t count = 0;; count++) {
    sb_index least = first;
    for (int r = 0; r < rows; r++)
      least = next[r] < end[r] ? SB_MIN(least, strict->column[next[r]]) : least;
    if (least == first)
      return SB_ROUND_UP(count, STREAMS);
    for (int r = 0; r < rows; r++)
      if (next[r] < end[r] && strict->column[next[r]] == least) {
        if (p->value)
          p->value[(at + count) * ROWS + r] = strict->value[next[r]];
        next[r]++;
      }
    if (p->value)
      p->column[at + count] = least;
  }
}

/* The inverse of L's diagonal block, by columns. */
static void invert_block(const sb_csr *strict, const double *inverse_diagonal, sb_index first,
                         double *block) {
  const int rows = SB_MIN(ROWS, strict->rows - first);
  double inverse[ROWS][ROWS] = {{0}};
  for (int r = 0; r < rows; r++) {
    inverse[r][r] = 1;
    for (sb_index e = strict->start[first + r + 1] - 1;
         e >= strict->start[first + r] && strict->column[e] >= first; e--)
      for (int c = 0; c < ROWS; c++)
        inverse[r][c] -= strict->value[e] * inverse[strict->column[e] - first][c];
    for (int c = 0; c < ROWS; c++) {
      inverse[r][c] *= inverse_diagonal[first + r];
      block[c * ROWS + r] = inverse[r][c];
    }
  }
}

sb_status sb_panels_create(sb_arena *arena, const sb_csr *strict, const double *inverse_diagonal,
                           sb_panels **panels) {
  sb_panels *p = NULL;
  SB_ALLOC(arena, p, 1);
  p->count = SB_ROUND_UP(strict->rows, ROWS) / ROWS;
  SB_ALLOC(arena, p->start, p->count + 1);
#pragma omp parallel for schedule(static)
  for (sb_index panel = 0; panel < p->count; panel++)
    p->start[panel + 1] = merge_rows(strict, panel * ROWS, p, 0) + ROWS;
  for (sb_index panel = 0; panel < p->count; panel++)
    p->start[panel + 1] += p->start[panel];
  SB_ALLOC(arena, p->column, p->start[p->count]);
  SB_ALLOC(arena, p->value, p->start[p->count] * ROWS + 2 * PREFETCH_AHEAD);
  p->value += PREFETCH_AHEAD;
#pragma omp parallel for schedule(static)
  for (sb_index panel = 0; panel < p->count; panel++) {
    (void)merge_rows(strict, panel * ROWS, p, p->start[panel]);
    invert_block(strict, inverse_diagonal, panel * ROWS,
                 p->value + p->start[panel + 1] * ROWS - BLOCK);
  }
  *panels = p;
  return SB_OK;
}

/* sum += factor × a column */
static inline void add_column(double factor, const double *column, sb_lanes sum[VECTORS]) {
  for (int v = 0; v < VECTORS; v++)
    sum[v] += factor * SB_READ(column + v * SB_LANES);
}

/* own = (the diagonal block)⁻¹ (own − the other columns × w) */
static void solve_forward(const sb_panels *p, sb_index panel, double *w) {
  const int64_t block = p->start[panel + 1] - ROWS;
  const double *value = p->value + p->start[panel] * ROWS;
  double *own = w + (size_t)panel * ROWS;
  sb_lanes sums[STREAMS][VECTORS] = {{{0}}};
  for (int64_t c = p->start[panel]; c < block; c += STREAMS)
    for (int i = 0; i < STREAMS; i++, value += ROWS) {
      if (i * ROWS % SB_CACHE_LINE == 0)
        __builtin_prefetch(value + PREFETCH_AHEAD);
      add_column(w[p->column[c + i]], value, sums[i]);
    }
  double rest[ROWS];
  for (int v = 0; v < VECTORS; v++) {
    sb_lanes difference = SB_READ(own + v * SB_LANES);
    for (int i = 0; i < STREAMS; i++)
      difference -= sums[i][v];
    SB_WRITE(rest + v * SB_LANES) = difference;
  }
  sb_lanes solved[2][VECTORS] = {{{0}}};
  for (int c = 0; c < ROWS; c++, value += ROWS) {
    if (c * ROWS % SB_CACHE_LINE == 0)
      __builtin_prefetch(value + PREFETCH_AHEAD);
    add_column(rest[c], value, solved[c % 2]);
  }
  for (int v = 0; v < VECTORS; v++)
    SB_WRITE(own + v * SB_LANES) = solved[0][v] + solved[1][v];
}

static inline double column_times(const double *column, const sb_lanes x[VECTORS]) {
  sb_lanes products = SB_READ(column) * x[0];
  for (int v = 1; v < VECTORS; v++)
    products += SB_READ(column + v * SB_LANES) * x[v];
  return sb_lane_sum(&products);
}

/* own = (the diagonal block)⁻ᵀ own, and then w −= (the other columns)ᵀ own */
static void solve_backward(const sb_panels *p, sb_index panel, double *w) {
  const int64_t block = p->start[panel + 1] - ROWS;
  const double *value = p->value + p->start[panel + 1] * ROWS;
  double *own = w + (size_t)panel * ROWS;
  sb_lanes x[VECTORS];
  for (int v = 0; v < VECTORS; v++)
    x[v] = SB_READ(own + v * SB_LANES);
  for (int c = ROWS - 1; c >= 0; c--) {
    value -= ROWS;
    if (c * ROWS % SB_CACHE_LINE == 0)
      __builtin_prefetch(value - PREFETCH_AHEAD);
    own[c] = column_times(value, x);
  }
  for (int v = 0; v < VECTORS; v++)
    x[v] = SB_READ(own + v * SB_LANES);
  for (int64_t c = block; c > p->start[panel]; c -= STREAMS)
    for (int i = 1; i <= STREAMS; i++) {
      value -= ROWS;
      if (i * ROWS % SB_CACHE_LINE == 0)
        __builtin_prefetch(value - PREFETCH_AHEAD);
      w[p->column[c - i]] -= column_times(value, x);
    }
}

void sb_panels_solve(const sb_panels *panels, double *w) {
  for (sb_index panel = 0; panel < panels->count; panel++)
    solve_forward(panels, panel, w);
  for (sb_index panel = panels->count - 1; panel >= 0; panel--)
    solve_backward(panels, panel, w);
}
