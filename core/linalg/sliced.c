#include "core/linalg/sliced.h"

#include "core/base/loops.h"
#include "core/base/simd.h"

#include <omp.h>
#include <string.h>

enum {
  SLICE_ROWS = SB_CACHE_LINE,
  VECTORS = SLICE_ROWS / SB_LANES, /* of a diagonal */
  CHUNK_ROWS = 2048,               /* rows that one thread cuts into slices */
  THREADED_DIAGONALS = 16384,
  STREAMS = 4 / VECTORS, /* diagonals at once, so that four sums hide the additions' latency */
  PREFETCH_AHEAD = 64 * SLICE_ROWS
};

typedef struct {
  sb_index row, diagonal; /* its first of each; the next slice has the ends */
  bool clipped;           /* a diagonal runs past an end of x */
} slice;

typedef struct {
  sb_index columns, slice_count;
  slice *slices;
  sb_index *column;               /* where each diagonal meets the slice's first row */
  double *value;                  /* SLICE_ROWS for each diagonal */
  double ends[2][2 * SLICE_ROWS]; /* x's first entries after zeros, and its last before zeros */
} sliced;

/* Merges the diagonals of a row, `place` rows into its slice, with the `count` known ones. */
static sb_index merge_row(const sb_index *columns, sb_index length, int place,
                          const sb_index *known, sb_index count, sb_index *merged) {
  sb_index total = 0;
  sb_index i = 0;
  for (sb_index e = 0; e < length; e++) {
    const sb_index diagonal = columns[e] - place;
    while (i < count && known[i] < diagonal)
      merged[total++] = known[i++];
    i += i < count && known[i] == diagonal;
    merged[total++] = diagonal;
  }
  while (i < count)
    merged[total++] = known[i++];
  return total;
}

/* Takes rows from `first` until one brings mostly new diagonals, as at the start of a grid line.
 * Returns the row after the slice. */
static sb_index grow_slice(const sb_csr *matrix, sb_index first, sb_index limit,
                           sb_index *diagonals, sb_index *merged, sb_index *count) {
  sb_index row = first;
  for (*count = 0; row < limit && row < first + SLICE_ROWS; row++) {
    const sb_index length = matrix->start[row + 1] - matrix->start[row];
    const sb_index total = merge_row(matrix->column + matrix->start[row], length, row - first,
                                     diagonals, *count, merged);
    if (row > first && 2 * (total - *count) >= length)
      break;
    memcpy(diagonals, merged, (size_t)total * sizeof *diagonals);
    *count = total;
  }
  return row;
}

static void store_slice(const sb_csr *matrix, slice *s, sb_index end_row, const sb_index *diagonals,
                        sb_index count, const sliced *result) {
  s->clipped =
      count > 0 && (diagonals[0] < 0 || diagonals[count - 1] + SLICE_ROWS > matrix->columns);
  memcpy(result->column + s->diagonal, diagonals, (size_t)count * sizeof *diagonals);
  for (int place = 0; place < end_row - s->row; place++) {
    sb_index d = 0;
    for (sb_index e = matrix->start[s->row + place]; e < matrix->start[s->row + place + 1]; e++) {
      while (diagonals[d] != matrix->column[e] - place)
        d++;
      result->value[(size_t)(s->diagonal + d) * SLICE_ROWS + place] = matrix->value[e];
    }
  }
}

typedef struct {
  sb_index slices, diagonals;
} tally;

/* Cuts a chunk into slices, numbered from `next`, and stores them if `result` has room yet. */
static tally cut_chunk(const sb_csr *matrix, sb_index chunk, tally next, sb_index *work,
                       sb_index capacity, const sliced *result) {
  const sb_index limit = chunk * CHUNK_ROWS + SB_MIN(CHUNK_ROWS, matrix->rows - chunk * CHUNK_ROWS);
  for (sb_index row = chunk * CHUNK_ROWS; row < limit; next.slices++) {
    sb_index count = 0;
    const sb_index end_row = grow_slice(matrix, row, limit, work, work + capacity, &count);
    if (result->slices) {
      slice *s = &result->slices[next.slices];
      *s = (slice){.row = row, .diagonal = next.diagonals};
      store_slice(matrix, s, end_row, work, count, result);
    }
    next.diagonals += count;
    row = end_row;
  }
  return next;
}

static inline void add_diagonal(const double *value, const double *x, sb_lanes sum[VECTORS]) {
  for (int v = 0; v < VECTORS; v++)
    sum[v] += SB_READ(value + v * SB_LANES) * SB_READ(x + v * SB_LANES);
}

static inline void store_rows(const slice *s, const sb_lanes sum[VECTORS], double *y) {
  const sb_index rows = s[1].row - s->row;
  double whole[SLICE_ROWS];
  double *target = rows == SLICE_ROWS ? y + s->row : whole;
  for (int v = 0; v < VECTORS; v++)
    SB_WRITE(target + v * SB_LANES) = sum[v];
  if (rows == SLICE_ROWS)
    return;
  for (int place = 0; place < SLICE_ROWS; place++)
    if (place < rows)
      y[s->row + place] = whole[place];
}

static void multiply_clipped(const sliced *m, const slice *s, const double *x, double *y) {
  sb_lanes sum[VECTORS] = {{0}};
  for (sb_index d = s->diagonal; d < s[1].diagonal; d++) {
    const sb_index column = m->column[d];
    const sb_index beyond = column + SLICE_ROWS - m->columns;
    const double *source = column < 0   ? m->ends[0] + SLICE_ROWS + column
                           : beyond > 0 ? m->ends[1] + beyond
                                        : x + column;
    add_diagonal(m->value + (size_t)d * SLICE_ROWS, source, sum);
  }
  store_rows(s, sum, y);
}

static void multiply_slice(const sliced *m, const slice *s, const double *x, double *y) {
  const double *value = m->value + (size_t)s->diagonal * SLICE_ROWS;
  const sb_index *column = m->column + s->diagonal;
  const sb_index *const end = m->column + s[1].diagonal;
  sb_lanes sums[STREAMS][VECTORS] = {{{0}}};
  while (end - column >= STREAMS)
    for (int i = 0; i < STREAMS; i++, value += SLICE_ROWS) {
      __builtin_prefetch(value + PREFETCH_AHEAD);
      add_diagonal(value, x + *column++, sums[i]);
    }
  for (; column < end; value += SLICE_ROWS) {
    __builtin_prefetch(value + PREFETCH_AHEAD);
    add_diagonal(value, x + *column++, sums[0]);
  }
  for (int i = 1; i < STREAMS; i++)
    for (int v = 0; v < VECTORS; v++)
      sums[0][v] += sums[i][v];
  store_rows(s, sums[0], y);
}

static sb_status apply(void *context, const double *x, double *y) {
  sliced *m = context;
  const sb_index count = SB_MIN(m->columns, SLICE_ROWS);
  memcpy(m->ends[0] + SLICE_ROWS, x, count * sizeof *x);
  memcpy(m->ends[1] + SLICE_ROWS - count, x + m->columns - count, count * sizeof *x);
  SB_SHARE_IF(
      m->slices[m->slice_count].diagonal > THREADED_DIAGONALS,
      for (sb_index i = 0; i < m->slice_count; i++) {
        (m->slices[i].clipped ? multiply_clipped : multiply_slice)(m, &m->slices[i], x, y);
      });
  return SB_OK;
}

sb_status sb_sliced_operator(sb_arena *arena, const sb_csr *matrix, sb_operator *result) {
  const sb_index chunks = matrix->rows / CHUNK_ROWS + 1;
  sb_index capacity = 0;
  for (sb_index row = 0; row < matrix->rows; row++)
    capacity = SB_MAX(capacity, SLICE_ROWS * (matrix->start[row + 1] - matrix->start[row]));
  sliced *m = NULL;
  tally *before = NULL; /* each chunk */
  sb_index *work = NULL;
  SB_ALLOC(arena, m, 1);
  SB_ALLOC(arena, before, chunks + 1);
  SB_ALLOC(arena, work, (size_t)2 * capacity * omp_get_max_threads());

#pragma omp parallel for schedule(dynamic)
  for (sb_index chunk = 0; chunk < chunks; chunk++)
    before[chunk + 1] = cut_chunk(matrix, chunk, (tally){0},
                                  work + (size_t)2 * capacity * omp_get_thread_num(), capacity, m);
  for (sb_index chunk = 0; chunk < chunks; chunk++) {
    before[chunk + 1].slices += before[chunk].slices;
    before[chunk + 1].diagonals += before[chunk].diagonals;
  }
  const tally total = before[chunks];
  *m = (sliced){.columns = matrix->columns, .slice_count = total.slices};
  SB_ALLOC(arena, m->slices, total.slices + 1);
  SB_ALLOC(arena, m->column, total.diagonals);
  SB_ALLOC(arena, m->value, (size_t)total.diagonals * SLICE_ROWS + PREFETCH_AHEAD);
#pragma omp parallel for schedule(static)
  for (sb_index chunk = 0; chunk < chunks; chunk++)
    (void)cut_chunk(matrix, chunk, before[chunk],
                    work + (size_t)2 * capacity * omp_get_thread_num(), capacity, m);
  m->slices[total.slices] = (slice){.row = matrix->rows, .diagonal = total.diagonals};
  *result = (sb_operator){matrix->rows, apply, m};
  return SB_OK;
}

sb_status sb_sliced_pair(sb_arena *arena, const sb_csr *matrix, sb_operator *forward,
                         sb_operator *transpose) {
  sb_arena *scratch = NULL;
  sb_csr flipped;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_transpose(scratch, matrix, &flipped));
  SB_TRY(sb_sliced_operator(arena, &flipped, transpose));
  sb_arena_free(scratch);
  return sb_sliced_operator(arena, matrix, forward);
}
