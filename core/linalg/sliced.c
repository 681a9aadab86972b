#include "core/linalg/sliced.h"

#include "core/base/loops.h"
#include "core/base/simd.h"

#include <omp.h>
#include <string.h>

enum {
  CHUNK_ROWS = 2048, /* rows that one thread cuts into slices */
  THREADED_DIAGONALS = 16384,
  STREAMS = 4,
  PREFETCH_AHEAD = 64 * SB_LANES
};

typedef struct {
  sb_index row, diagonal; /* its first of each; the next slice has the ends */
  bool clipped;           /* a diagonal runs past an end of x */
} slice;

typedef struct {
  sb_index columns, slice_count;
  slice *slices;
  sb_index *column;             /* where each diagonal meets the slice's first row */
  double *value;                /* SB_LANES for each diagonal */
  double ends[2][2 * SB_LANES]; /* x's first entries after zeros, and its last before zeros */
} sliced;

/* Merges the diagonals of a row, `lane` rows into its slice, with the `count` known ones. */
static sb_index merge_row(const sb_index *columns, sb_index length, int lane, const sb_index *known,
                          sb_index count, sb_index *merged) {
  sb_index total = 0;
  sb_index i = 0;
  for (sb_index e = 0; e < length; e++) {
    const sb_index diagonal = columns[e] - lane;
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
  for (*count = 0; row < limit && row < first + SB_LANES; row++) {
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
  s->clipped = count > 0 && (diagonals[0] < 0 || diagonals[count - 1] + SB_LANES > matrix->columns);
  memcpy(result->column + s->diagonal, diagonals, (size_t)count * sizeof *diagonals);
  for (int lane = 0; lane < end_row - s->row; lane++) {
    sb_index d = 0;
    for (sb_index e = matrix->start[s->row + lane]; e < matrix->start[s->row + lane + 1]; e++) {
      while (diagonals[d] != matrix->column[e] - lane)
        d++;
      result->value[(size_t)(s->diagonal + d) * SB_LANES + lane] = matrix->value[e];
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

static inline void store_rows(const slice *s, const sb_lanes *sum, double *y) {
  if (s[1].row - s->row == SB_LANES)
    SB_WRITE(y + s->row) = *sum;
  else
    for (int lane = 0; lane < SB_LANES; lane++)
      if (s->row + lane < s[1].row)
        y[s->row + lane] = (*sum)[lane];
}

static void multiply_clipped(const sliced *m, const slice *s, const double *x, double *y) {
  sb_lanes sum = {0};
  for (sb_index d = s->diagonal; d < s[1].diagonal; d++) {
    const sb_index column = m->column[d];
    const sb_index beyond = column + SB_LANES - m->columns;
    const double *source = column < 0   ? m->ends[0] + SB_LANES + column
                           : beyond > 0 ? m->ends[1] + beyond
                                        : x + column;
    sum += SB_READ(m->value + (size_t)d * SB_LANES) * SB_READ(source);
  }
  store_rows(s, &sum, y);
}

static void multiply_slice(const sliced *m, const slice *s, const double *x, double *y) {
  const double *value = m->value + (size_t)s->diagonal * SB_LANES;
  sb_lanes sums[STREAMS] = {{0}};
  sb_index d = s->diagonal;
  for (; d + STREAMS <= s[1].diagonal; d += STREAMS)
    for (int i = 0; i < STREAMS; i++, value += SB_LANES) {
      __builtin_prefetch(value + PREFETCH_AHEAD);
      sums[i] += SB_READ(value) * SB_READ(x + m->column[d + i]);
    }
  for (; d < s[1].diagonal; d++, value += SB_LANES) {
    __builtin_prefetch(value + PREFETCH_AHEAD);
    sums[0] += SB_READ(value) * SB_READ(x + m->column[d]);
  }
  sums[0] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  store_rows(s, sums, y);
}

static sb_status apply(void *context, const double *x, double *y) {
  sliced *m = context;
  const sb_index count = SB_MIN(m->columns, SB_LANES);
  memcpy(m->ends[0] + SB_LANES, x, count * sizeof *x);
  memcpy(m->ends[1] + SB_LANES - count, x + m->columns - count, count * sizeof *x);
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
    capacity = SB_MAX(capacity, SB_LANES * (matrix->start[row + 1] - matrix->start[row]));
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
  SB_ALLOC(arena, m->value, (size_t)total.diagonals * SB_LANES + PREFETCH_AHEAD);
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
