/* Banded matrices of one direction, and their action along one direction of a 3D array. */
#ifndef SB_CORE_TENSOR_BAND_H
#define SB_CORE_TENSOR_BAND_H

#include "core/base/arena.h"

/* Row i holds columns first[i] … first[i] + width − 1, all of them inside the matrix. */
typedef struct {
  sb_index rows, columns;
  int width;
  sb_index *first;
  double *value;
} sb_band;

/* An array seen from one direction: entry (outer, i, inner), with inner fastest. */
typedef struct {
  sb_index outer, inner;
} sb_lines;

static inline sb_lines sb_lines_along(const sb_index size[SB_MAX_DIM], int direction) {
  sb_lines lines = {1, 1};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    lines.inner *= d < direction ? size[d] : 1;
    lines.outer *= d > direction ? size[d] : 1;
  }
  return lines;
}

/* Zeros. The width is cut to the number of columns; the caller sets `first`. */
sb_status sb_band_create(sb_arena *arena, sb_index rows, sb_index columns, int width,
                         sb_band *band);

/* Zero outside the band. */
double sb_band_entry(const sb_band *band, sb_index row, sb_index column);

/* The Cholesky factor of a symmetric band, in LAPACK's lower band storage, with the diagonal
 * inverted. */
typedef struct {
  sb_index rows;
  int reach; /* subdiagonals */
  double *value;
} sb_band_factor;

sb_status sb_band_factorize(sb_arena *arena, const sb_band *band, sb_band_factor *factor);

/* Solves along every line, in place. */
void sb_band_solve(const sb_band_factor *factor, sb_lines lines, double *x);

#endif
