/* Products with a stencil, by runs: the diagonals that differ only in direction 0. */
#include "core/multigrid/stencil.h"

#include "core/base/simd.h"

#include <string.h>

typedef struct {
  const double *a;
  size_t pitch;
  sb_index low, length;
  const double *x_column, *x_row; /* the first is moved to the run's line, like `spill` */
  double *y, *spill;
} run;

/* The transposed terms follow at once, while the entries are in the first cache. Meanwhile the next
 * run is fetched. */
static inline __attribute__((always_inline)) void multiply_run(const int count, const int mirrored,
                                                               run r) {
  for (sb_index i = 0; i < r.length; i += SB_LANES) {
    sb_lanes own = SB_READ(r.y + i);
    sb_lanes spilled = SB_READ(r.spill + i);
    for (int m = 0; m < count; m++) {
      const double *a = r.a + m * r.pitch + i;
      __builtin_prefetch(a + count * r.pitch, 0, SB_INTO_SECOND_CACHE);
      own += SB_READ(a) * SB_READ(r.x_column + i + r.low + m);
      if (m < mirrored)
        spilled += SB_READ(a - r.low - m) * SB_READ(r.x_row + i - r.low - m);
    }
    SB_WRITE(r.y + i) = own;
    SB_WRITE(r.spill + i) = spilled;
  }
}

static sb_index line_shift(const sb_stencil *stencil, const sb_stencil_block *block, int number) {
  sb_index offset[SB_MAX_DIM];
  sb_diagonal_offset(block, number, offset);
  offset[0] = 0;
  return sb_flat_index(stencil->size, offset);
}

void sb_stencil_multiply(const sb_stencil *stencil, const sb_patch_grid *grid, int blocks,
                         const sb_slab *slab, const double *x, double *y) {
  const sb_index length = slab->rows.end - slab->rows.begin;
  const size_t stride = (size_t)grid->stride;
  x += grid->first + slab->rows.begin;
  y += grid->first + slab->rows.begin;
  memset(slab->spill, 0, stencil->fields * sb_spill_length(slab) * sizeof *y);
  for (int f = 0; f < stencil->fields; f++)
    memset(y + f * stride, 0, length * sizeof *y);
  for (const sb_stencil_block *b = stencil->blocks; b < stencil->blocks + blocks; b++)
    for (int number = 0; number < b->stored; number += b->width[0]) {
      const int count = SB_MIN(b->width[0], b->stored - number);
      const sb_index shift = line_shift(stencil, b, number);
      const run r = {b->value + (size_t)number * stencil->pitch + slab->rows.begin,
                     (size_t)stencil->pitch,
                     b->low[0],
                     length,
                     x + b->column * stride + shift,
                     x + b->row * stride,
                     y + b->row * stride,
                     slab->spill + b->column * sb_spill_length(slab) + slab->reach + shift};
      if (b->row == b->column && number + count == b->stored)
        multiply_run(count, count - 1, r);
      else
        multiply_run(count, count, r);
    }
}

void sb_stencil_uncouple(const sb_stencil *stencil, const sb_patch_grid *grid, int field, int other,
                         sb_range rows, const double *x, double *y) {
  const sb_stencil_block *b =
      sb_stencil_block_of(stencil, SB_MAX(field, other), SB_MIN(field, other));
  const int way = b->row == field ? 1 : -1;
  const ptrdiff_t step = stencil->pitch - (way < 0);
  x += grid->first + (size_t)other * grid->stride;
  y += grid->first + (size_t)field * grid->stride;
  for (int number = 0; number < b->stored; number += b->width[0]) {
    const ptrdiff_t shift = line_shift(stencil, b, number) + b->low[0];
    const double *a = b->value + (size_t)number * stencil->pitch - (way < 0 ? shift : 0);
    for (sb_index i = rows.begin; i < rows.end; i += SB_LANES) {
      sb_lanes sum = SB_READ(y + i);
      for (ptrdiff_t m = 0; m < b->width[0]; m++) {
        __builtin_prefetch(a + (m + b->width[0]) * stencil->pitch + i, 0, SB_INTO_SECOND_CACHE);
        sum -= SB_READ(a + m * step + i) * SB_READ(x + way * (shift + m) + i);
      }
      SB_WRITE(y + i) = sum;
    }
  }
}
