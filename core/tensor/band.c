#include "core/tensor/band.h"

#include "core/base/simd.h"
#include "core/linalg/vector.h"

#include <lapacke.h>

enum { PANEL = 8 * SB_LANES }; /* lines that are solved together */

sb_status sb_band_create(sb_arena *arena, sb_index rows, sb_index columns, int width,
                         sb_band *band) {
  *band = (sb_band){.rows = rows, .columns = columns, .width = SB_MIN(width, columns)};
  SB_ALLOC(arena, band->first, rows);
  SB_ALLOC(arena, band->value, (size_t)rows * band->width);
  return SB_OK;
}

double sb_band_entry(const sb_band *band, sb_index row, sb_index column) {
  const sb_index j = column - band->first[row];
  return j >= 0 && j < band->width ? band->value[(size_t)row * band->width + j] : 0;
}

sb_status sb_band_factorize(sb_arena *arena, const sb_band *band, sb_band_factor *factor) {
  int reach = 0;
  for (sb_index i = 0; i < band->rows; i++)
    for (sb_index j = band->first[i]; j < i; j++)
      if (sb_band_entry(band, i, j) != 0)
        reach = SB_MAX(reach, i - j);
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

void sb_band_solve(const sb_band_factor *factor, sb_lines lines, double *x) {
  const size_t rows = (size_t)factor->rows;
  const bool threaded = rows * lines.outer * lines.inner > SB_THREADED_LENGTH;
  if (lines.inner == 1) {
#pragma omp parallel for schedule(static) if (threaded)
    for (sb_index o = 0; o < lines.outer; o += SB_LANES)
      solve_panel(factor, x + o * rows, 1, rows, SB_MIN(SB_LANES, lines.outer - o));
    return;
  }
#pragma omp parallel for collapse(2) schedule(static) if (threaded)
  for (sb_index o = 0; o < lines.outer; o++)
    for (sb_index m = 0; m < lines.inner; m += PANEL)
      solve_panel(factor, x + o * rows * lines.inner + m, (size_t)lines.inner, 1,
                  SB_MIN(PANEL, lines.inner - m));
}
