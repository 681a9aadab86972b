/* Linear combinations of rows, the step that every tensor-product operator is made of. */
#ifndef SB_CORE_KRONECKER_ROWS_H
#define SB_CORE_KRONECKER_ROWS_H

#include "core/base/simd.h"
#include "core/base/types.h"

/* sum[i] = Σ_r weight[r] rows[r·stride + i], for i < length. The last vector overlaps the one
 * before it, so nothing beyond a row is read. */
static inline void sb_combine_rows(const double *rows, size_t stride, const double *weight,
                                   int count, sb_index length, double *restrict sum) {
  if (length < 2 * SB_LANES) {
    for (sb_index i = 0; i < length; i++) {
      sum[i] = 0;
      for (int r = 0; r < count; r++)
        sum[i] += weight[r] * rows[r * stride + i];
    }
    return;
  }
  for (sb_index next = 0; next < length; next += 2 * SB_LANES) {
    const sb_index i = SB_MIN(next, length - 2 * SB_LANES);
    sb_lanes parts[2] = {{0}};
    for (int r = 0; r < count; r++) {
      parts[0] += weight[r] * SB_READ(rows + r * stride + i);
      parts[1] += weight[r] * SB_READ(rows + r * stride + i + SB_LANES);
    }
    SB_WRITE(sum + i) = parts[0];
    SB_WRITE(sum + i + SB_LANES) = parts[1];
  }
}

#endif
