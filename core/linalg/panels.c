#include "core/linalg/panels.h"

#include "core/base/simd.h"

enum { PREFETCH_AHEAD = 96 * SB_LANES, STREAMS = 4, BLOCK = SB_LANES * SB_LANES };

/* One sweep, with its panels in the order of use. A panel's vectors are its columns outside the
 * diagonal block, padded to a multiple of STREAMS, and then the columns of the inverted block. */
typedef struct {
  bool backward;
  int64_t *start; /* of each panel's vectors */
  sb_index *column;
  double *value;
} sweep;

struct sb_panels {
  sb_index count;
  sweep sweeps[2];
};

static sb_index first_row(const sb_panels *p, const sweep *s, sb_index step) {
  return (s->backward ? p->count - 1 - step : step) * SB_LANES;
}

/* Merges the rows' columns from the far end towards the diagonal, so that the unknowns that were
 * solved last are needed last. Stores them from vector `at` if there is room yet, and counts them.
 */
static int64_t merge_rows(const sb_csr *matrix, sb_index first, const sweep *s, int64_t at) {
  const int rows = SB_MIN(SB_LANES, matrix->rows - first);
  const int way = s->backward ? -1 : 1;
  const sb_index stop =
      s->backward ? -(first + SB_LANES - 1) : first; /* way × the block's nearest column */
  sb_index next[SB_LANES];
  sb_index left[SB_LANES];
  for (int r = 0; r < rows; r++) {
    left[r] = matrix->start[first + r + 1] - matrix->start[first + r];
    next[r] = matrix->start[first + r] + (s->backward ? left[r] - 1 : 0);
  }
  for (int64_t count = 0;; count++) {
    sb_index least = stop;
    for (int r = 0; r < rows; r++)
      least = left[r] ? SB_MIN(least, way * matrix->column[next[r]]) : least;
    if (least == stop)
      return (count + STREAMS - 1) / STREAMS * STREAMS;
    for (int r = 0; r < rows; r++)
      if (left[r] && way * matrix->column[next[r]] == least) {
        if (s->value)
          s->value[(at + count) * SB_LANES + r] = matrix->value[next[r]];
        next[r] += way;
        left[r]--;
      }
    if (s->value)
      s->column[at + count] = way * least;
  }
}

/* The inverse of L's diagonal block by columns, or its transpose. */
static void invert_block(const sb_csr *strict, const double *inverse_diagonal, sb_index first,
                         bool transposed, double *block) {
  const int rows = SB_MIN(SB_LANES, strict->rows - first);
  double inverse[SB_LANES][SB_LANES] = {{0}};
  for (int r = 0; r < rows; r++) {
    inverse[r][r] = 1;
    for (sb_index e = strict->start[first + r + 1] - 1;
         e >= strict->start[first + r] && strict->column[e] >= first; e--)
      for (int c = 0; c < SB_LANES; c++)
        inverse[r][c] -= strict->value[e] * inverse[strict->column[e] - first][c];
    for (int c = 0; c < SB_LANES; c++) {
      inverse[r][c] *= inverse_diagonal[first + r];
      block[transposed ? r * SB_LANES + c : c * SB_LANES + r] = inverse[r][c];
    }
  }
}

static sb_status build(sb_arena *arena, const sb_panels *p, const sb_csr *matrix,
                       const sb_csr *strict, const double *inverse_diagonal, sweep *s) {
  SB_ALLOC(arena, s->start, p->count + 1);
#pragma omp parallel for schedule(static)
  for (sb_index step = 0; step < p->count; step++)
    s->start[step + 1] = merge_rows(matrix, first_row(p, s, step), s, 0) + SB_LANES;
  for (sb_index step = 0; step < p->count; step++)
    s->start[step + 1] += s->start[step];
  SB_ALLOC(arena, s->column, s->start[p->count]);
  SB_ALLOC(arena, s->value, s->start[p->count] * SB_LANES + PREFETCH_AHEAD + BLOCK);
#pragma omp parallel for schedule(static)
  for (sb_index step = 0; step < p->count; step++) {
    (void)merge_rows(matrix, first_row(p, s, step), s, s->start[step]);
    invert_block(strict, inverse_diagonal, first_row(p, s, step), s->backward,
                 s->value + s->start[step + 1] * SB_LANES - BLOCK);
  }
  return SB_OK;
}

sb_status sb_panels_create(sb_arena *arena, const sb_csr *strict, const double *inverse_diagonal,
                           sb_panels **panels) {
  sb_panels *p = NULL;
  sb_arena *scratch = NULL;
  sb_csr transpose;
  SB_ALLOC(arena, p, 1);
  p->count = SB_ROUND_TO_LANES(strict->rows) / SB_LANES;
  p->sweeps[1].backward = true;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_transpose(scratch, strict, &transpose));
  SB_TRY(build(arena, p, strict, strict, inverse_diagonal, &p->sweeps[0]));
  SB_TRY(build(arena, p, &transpose, strict, inverse_diagonal, &p->sweeps[1]));
  sb_arena_free(scratch);
  *panels = p;
  return SB_OK;
}

static void solve_panel(const sweep *s, sb_index step, const double *w, double *own) {
  const int64_t block = s->start[step + 1] - SB_LANES;
  const double *value = s->value + s->start[step] * SB_LANES;
  sb_lanes sums[STREAMS] = {SB_READ(own)};
  for (int64_t v = s->start[step]; v < block; v += STREAMS)
    for (int i = 0; i < STREAMS; i++, value += SB_LANES) {
      __builtin_prefetch(value + PREFETCH_AHEAD);
      sums[i] -= SB_READ(value) * w[s->column[v + i]];
    }
  const sb_lanes rest = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  sb_lanes solved[2] = {{0}};
  for (int c = 0; c < SB_LANES; c++, value += SB_LANES) {
    __builtin_prefetch(value + PREFETCH_AHEAD);
    solved[c % 2] += SB_READ(value) * rest[c];
  }
  SB_WRITE(own) = solved[0] + solved[1];
}

void sb_panels_solve(const sb_panels *panels, double *w) {
  for (const sweep *s = panels->sweeps; s < panels->sweeps + 2; s++)
    for (sb_index step = 0; step < panels->count; step++)
      solve_panel(s, step, w, w + first_row(panels, s, step));
}
