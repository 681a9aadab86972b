/* Products with a stencil, by runs: the diagonals that differ only in direction 0. */
#include "core/stencils/stencil.h"

#include "core/base/simd.h"

#include <string.h>

enum {
  VECTORS = SB_VECTORS_IN_CACHE_LINE,
  AHEAD = 8 * SB_CACHE_LINE /* of the prefetch, which goes on into the next run */
};

typedef struct {
  const double *a;
  size_t pitch;
  sb_index length;
  const double *x_column, *x_row; /* the first is moved by the run's first offset, like `spill` */
  double *y, *spill;
} run;

/* Moves a sequence of cache lines on by one place: `before` is the vector that came before this
 * line, and becomes its last. */
static inline void shift_place(sb_lanes *before, sb_lanes line[VECTORS]) {
  for (int v = 0; v < VECTORS; v++) {
    const sb_lanes earlier = *before;
    const sb_lanes own = line[v];
    *before = own;
    line[v] = SB_SHIFTED(earlier, own);
  }
}

/* Diagonal m sends its transposed terms m places further than the first. Horner's rule makes that
 * one shift each, so no entry is loaded twice or across cache lines. */
SB_INLINE void multiply_run(const int count, const int mirrored, run r) {
  sb_lanes before[SB_MAX_WIDTH];
  ptrdiff_t i = 0;
  for (int m = 0; m < mirrored; m++)
    before[m] = (sb_lanes){0};
  for (; i < r.length; i += SB_CACHE_LINE) {
    const size_t ahead = i + AHEAD < r.length ? AHEAD : count * r.pitch + AHEAD - r.length;
    sb_lanes own[VECTORS];
    sb_lanes spilled[VECTORS] = {{0}};
    for (int v = 0; v < VECTORS; v++)
      own[v] = SB_READ(r.y + i + v * SB_LANES);
    for (int m = count - 1; m >= 0; m--) {
      const double *a = r.a + m * r.pitch + i;
      __builtin_prefetch(a + ahead);
      if (m < mirrored - 1)
        shift_place(&before[m], spilled);
      for (int v = 0; v < VECTORS; v++) {
        const sb_lanes entries = SB_READ(a + v * SB_LANES);
        own[v] += entries * SB_READ(r.x_column + i + m + v * SB_LANES);
        if (m < mirrored)
          spilled[v] += entries * SB_READ(r.x_row + i + v * SB_LANES);
      }
    }
    for (int v = 0; v < VECTORS; v++) {
      SB_WRITE(r.y + i + v * SB_LANES) = own[v];
      SB_WRITE(r.spill + i + v * SB_LANES) += spilled[v];
    }
  }
  for (; i < r.length + mirrored - 1; i += SB_CACHE_LINE) {
    sb_lanes spilled[VECTORS] = {{0}};
    for (int m = mirrored - 2; m >= 0; m--)
      shift_place(&before[m], spilled);
    for (int v = 0; v < VECTORS; v++)
      SB_WRITE(r.spill + i + v * SB_LANES) += spilled[v];
  }
}

/* The usual widths are constants, which keeps the shifts in registers. */
static void multiply_whole_run(int count, const run *r) {
  if (count == 5)
    multiply_run(5, 5, *r);
  else if (count == 6)
    multiply_run(6, 6, *r);
  else if (count == 7)
    multiply_run(7, 7, *r);
  else if (count == 8)
    multiply_run(8, 8, *r);
  else if (count == 9)
    multiply_run(9, 9, *r);
  else
    multiply_run(count, count, *r);
}

/* It ends with the main diagonal, which has no mirror image. */
static void multiply_last_run(int count, const run *r) {
  if (count == 3)
    multiply_run(3, 2, *r);
  else if (count == 4)
    multiply_run(4, 3, *r);
  else if (count == 5)
    multiply_run(5, 4, *r);
  else
    multiply_run(count, count - 1, *r);
}

static sb_index run_shift(const sb_stencil *stencil, const sb_stencil_block *block, int number) {
  sb_index offset[SB_MAX_DIM];
  sb_diagonal_offset(block, number, offset);
  return sb_flat_index(stencil->size, offset);
}

void sb_stencil_multiply(const sb_stencil *stencil, const sb_grid *grid, int blocks,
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
      const sb_index shift = run_shift(stencil, b, number);
      const run r = {b->value + (size_t)number * stencil->pitch + slab->rows.begin,
                     (size_t)stencil->pitch,
                     length,
                     x + b->column * stride + shift,
                     x + b->row * stride,
                     y + b->row * stride,
                     slab->spill + b->column * sb_spill_length(slab) + slab->reach + shift};
      if (!stencil->symmetric)
        multiply_run(count, 0, r);
      else if (b->halved && number + count == b->stored)
        multiply_last_run(count, &r);
      else
        multiply_whole_run(count, &r);
    }
}

void sb_stencil_uncouple(const sb_stencil *stencil, const sb_grid *grid, int field, int other,
                         sb_range rows, const double *x, double *y) {
  const sb_stencil_block *b =
      sb_stencil_block_of(stencil, SB_MAX(field, other), SB_MIN(field, other));
  const int way = b->row == field ? 1 : -1;
  const ptrdiff_t step = stencil->pitch - (way < 0);
  x += grid->first + (size_t)other * grid->stride;
  y += grid->first + (size_t)field * grid->stride;
  for (int number = 0; number < b->stored; number += b->width[0]) {
    const ptrdiff_t shift = run_shift(stencil, b, number);
    const double *a = b->value + (size_t)number * stencil->pitch - (way < 0 ? shift : 0);
    for (ptrdiff_t i = rows.begin; i < rows.end; i += SB_CACHE_LINE) {
      sb_lanes sum[VECTORS];
      for (int v = 0; v < VECTORS; v++)
        sum[v] = SB_READ(y + i + v * SB_LANES);
      for (ptrdiff_t m = 0; m < b->width[0]; m++) {
        __builtin_prefetch(a + (m + b->width[0]) * stencil->pitch + i, 0, SB_INTO_SECOND_CACHE);
        for (int v = 0; v < VECTORS; v++)
          sum[v] -= SB_READ(a + m * step + i + v * SB_LANES) *
                    SB_READ(x + way * (shift + m) + i + v * SB_LANES);
      }
      for (int v = 0; v < VECTORS; v++)
        SB_WRITE(y + i + v * SB_LANES) = sum[v];
    }
  }
}
