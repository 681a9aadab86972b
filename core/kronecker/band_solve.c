#include "core/kronecker/band_solve.h"

#include "core/base/loops.h"
#include "core/base/simd.h"

#include <lapacke.h>

/* The lines that are solved together, where they lie side by side and where one after the other. */
enum { PANEL = 8 * SB_CACHE_LINE, STRIDED_PANEL = 8 };

sb_status sb_band_factorize(sb_arena *arena, const sb_band *band, sb_band_factor *factor) {
  const int reach = SB_MIN(-band->lowest, band->rows - 1);
  *factor = (sb_band_factor){.rows = band->rows, .reach = reach};
  SB_ALLOC(arena, factor->value, (size_t)band->rows * (reach + 1));
  for (sb_index j = 0; j < band->rows; j++)
    for (sb_index i = j; i < SB_MIN(j + reach + 1, band->rows); i++)
      factor->value[(size_t)j * (reach + 1) + i - j] = sb_band_entry(band, i, j);
  const int info =
      LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', band->rows, reach, factor->value, reach + 1);
  if (info != 0)
    return SB_FAIL(SB_NOT_DEFINITE, "a banded matrix is not positive definite (dpbtrf: %d)", info);
  for (sb_index j = 0; j < band->rows; j++)
    factor->value[(size_t)j * (reach + 1)] = 1 / factor->value[(size_t)j * (reach + 1)];
  return SB_OK;
}

/* Entry i of line m is x[i·step + m·gap]. Independent lines hide the recurrence's latency. */
static inline void solve_panel(const sb_band_factor *f, double *x, size_t step, size_t gap,
                               int count) {
  for (int sweep = 0; sweep < 2; sweep++)
    for (sb_index n = 0; n < f->rows; n++) {
      const sb_index i = sweep == 0 ? n : f->rows - 1 - n;
      double *row = x + i * step;
      for (int back = SB_MIN(f->reach, n); back > 0; back--) {
        const sb_index known = sweep == 0 ? i - back : i + back;
        const double entry = f->value[(size_t)SB_MIN(i, known) * (f->reach + 1) + back];
#pragma omp simd
        for (int m = 0; m < count; m++)
          row[m * gap] -= entry * x[known * step + m * gap];
      }
      const double scale = f->value[(size_t)i * (f->reach + 1)];
      for (int m = 0; m < count; m++)
        row[m * gap] *= scale;
    }
}

void sb_band_solve(const sb_band_factor *factor, const sb_index size[SB_MAX_DIM], int direction,
                   double *x) {
  const size_t rows = (size_t)factor->rows;
  sb_index inner = 1; /* x is (outer, rows, inner), with inner fastest */
  sb_index outer = 1;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    inner *= d < direction ? size[d] : 1;
    outer *= d > direction ? size[d] : 1;
  }
  const bool threaded = rows * outer * inner > SB_THREADED_LENGTH;
  const sb_index panels = (inner + PANEL - 1) / PANEL;
  if (inner == 1)
    SB_SHARE_IF(
        threaded, for (sb_index o = 0; o < outer; o += STRIDED_PANEL) {
          solve_panel(factor, x + o * rows, 1, rows, SB_MIN(STRIDED_PANEL, outer - o));
        });
  else
    SB_SHARE_IF(
        threaded, for (sb_index p = 0; p < outer * panels; p++) {
          const sb_index m = p % panels * PANEL;
          solve_panel(factor, x + (size_t)(p / panels) * rows * inner + m, (size_t)inner, 1,
                      SB_MIN(PANEL, inner - m));
        });
}
