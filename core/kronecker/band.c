#include "core/kronecker/band.h"

#include "core/base/simd.h"

sb_status sb_band_create(sb_arena *arena, sb_index rows, sb_index columns, int lowest, int width,
                         sb_band *band) {
  *band = (sb_band){rows, columns, SB_ROUND_TO_LANES(rows), lowest, width};
  SB_ALLOC(arena, band->value, (size_t)band->stride * width);
  return SB_OK;
}

sb_status sb_band_identity(sb_arena *arena, sb_index rows, sb_band *band) {
  SB_TRY(sb_band_create(arena, rows, rows, 0, 1, band));
  for (sb_index i = 0; i < rows; i++)
    band->value[i] = 1;
  return SB_OK;
}

double sb_band_entry(const sb_band *band, sb_index row, sb_index column) {
  return column >= sb_band_first(band, row) && column < sb_band_end(band, row)
             ? *sb_band_at(band, row, column)
             : 0;
}

static size_t places(const sb_band *band) {
  return (size_t)band->stride * band->width;
}

bool sb_band_is_zero(const sb_band *band) {
  for (size_t i = 0; i < places(band); i++)
    if (band->value[i] != 0)
      return false;
  return true;
}

bool sb_band_equal(const sb_band *a, const sb_band *b) {
  bool equal = a->rows == b->rows && a->columns == b->columns && a->lowest == b->lowest &&
               a->width == b->width;
  for (size_t i = 0; equal && i < places(a); i++)
    equal = a->value[i] == b->value[i];
  return equal;
}

void sb_band_scale(double scale, const sb_band *band) {
  for (size_t i = 0; i < places(band); i++)
    band->value[i] *= scale;
}

sb_status sb_band_transpose(sb_arena *arena, const sb_band *band, sb_band *transpose) {
  SB_TRY(sb_band_create(arena, band->columns, band->rows, 1 - band->lowest - band->width,
                        band->width, transpose));
  for (sb_index i = 0; i < band->rows; i++)
    for (sb_index j = sb_band_first(band, i); j < sb_band_end(band, i); j++)
      *sb_band_at(transpose, j, i) = *sb_band_at(band, i, j);
  return SB_OK;
}

sb_status sb_band_product(sb_arena *arena, const sb_band *left, const sb_band *right,
                          sb_band *product) {
  SB_TRY(sb_band_create(arena, left->rows, right->columns, left->lowest + right->lowest,
                        left->width + right->width - 1, product));
  for (sb_index i = 0; i < left->rows; i++)
    for (sb_index m = sb_band_first(left, i); m < sb_band_end(left, i); m++)
      for (sb_index j = sb_band_first(right, m); j < sb_band_end(right, m); j++)
        *sb_band_at(product, i, j) += *sb_band_at(left, i, m) * *sb_band_at(right, m, j);
  return SB_OK;
}

double sb_band_energy(const sb_band *band, const double *x) {
  double sum = 0;
  for (int j = 0; j < band->width; j++) {
    const int offset = band->lowest + j;
    const double *diagonal = band->value + (size_t)j * band->stride;
    const sb_index end = SB_MIN(band->rows, band->columns - offset);
#pragma omp simd reduction(+ : sum)
    for (sb_index i = SB_MAX(-offset, 0); i < end; i++)
      sum += x[i] * diagonal[i] * x[i + offset];
  }
  return sum;
}
