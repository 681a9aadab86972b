/* Banded matrices of one direction, stored by diagonals. */
#ifndef SB_CORE_KRONECKER_BAND_H
#define SB_CORE_KRONECKER_BAND_H

#include "core/base/arena.h"

/* Entry (i, i + lowest + j) is value[j·stride + i], for j < width. Places outside the matrix hold
 * 0. */
typedef struct {
  sb_index rows, columns, stride;
  int lowest, width;
  double *value;
} sb_band;

/* Zeros. */
sb_status sb_band_create(sb_arena *arena, sb_index rows, sb_index columns, int lowest, int width,
                         sb_band *band);
sb_status sb_band_identity(sb_arena *arena, sb_index rows, sb_band *band);

/* The place of an entry within the band. */
static inline double *sb_band_at(const sb_band *band, sb_index row, sb_index column) {
  return band->value + (size_t)(column - row - band->lowest) * band->stride + row;
}

/* A row's columns within both the band and the matrix are [first, end). */
static inline sb_index sb_band_first(const sb_band *band, sb_index row) {
  return SB_MAX(row + band->lowest, 0);
}
static inline sb_index sb_band_end(const sb_band *band, sb_index row) {
  return SB_MIN(row + band->lowest + band->width, band->columns);
}

/* Zero outside the band. */
double sb_band_entry(const sb_band *band, sb_index row, sb_index column);

bool sb_band_is_zero(const sb_band *band);
bool sb_band_equal(const sb_band *a, const sb_band *b);
void sb_band_scale(double scale, const sb_band *band);

sb_status sb_band_transpose(sb_arena *arena, const sb_band *band, sb_band *transpose);
sb_status sb_band_product(sb_arena *arena, const sb_band *left, const sb_band *right,
                          sb_band *product);

/* xᵀ band x */
double sb_band_energy(const sb_band *band, const double *x);

#endif
