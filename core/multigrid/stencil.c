#include "core/multigrid/stencil.h"

#include "core/base/resources.h"
#include "core/base/simd.h"

#include <string.h>

enum { CHECKED_BYTES = 64 << 20 };

sb_status sb_stencil_create(sb_arena *arena, const sb_patch_grid *grid,
                            const sb_index size[SB_MAX_DIM], sb_stencil *stencil) {
  /* An odd number of vectors keeps the diagonals out of each other's cache sets. */
  const unsigned vectors = (unsigned)SB_ROUND_TO_LANES(size[0] * size[1] * size[2]) / SB_LANES;
  *stencil = (sb_stencil){.size = {size[0], size[1], size[2]},
                          .pitch = (sb_index)(vectors | 1U) * SB_LANES,
                          .fields = grid->fields};
  size_t total = 0;
  for (int below = 0; below < grid->fields; below++)
    for (int column = 0; column + below < grid->fields; column++) {
      sb_stencil_block *block = &stencil->blocks[stencil->count++];
      *block = (sb_stencil_block){.row = column + below, .column = column, .stored = 1};
      for (int d = 0; d < SB_MAX_DIM; d++) {
        block->low[d] = -sb_grid_basis(grid, block->row, d)->degree;
        block->stored *= block->width[d] =
            sb_grid_basis(grid, column, d)->degree - block->low[d] + 1;
      }
      block->stored = below ? block->stored : block->stored / 2 + 1;
      total += (size_t)block->stored * stencil->pitch;
    }
  const size_t margin =
      (size_t)SB_ROUND_TO_LANES(SB_MAX_ORDER * (1 + size[0] + (size[2] > 1) * size[0] * size[1]));
  double *values = NULL;
  if (total * sizeof *values > CHECKED_BYTES)
    SB_TRY(sb_memory_require(8.0 * (double)total, "the stencils"));
  SB_ALLOC(arena, values, total + 2 * margin);
  values += margin;
  for (sb_stencil_block *block = stencil->blocks; block < stencil->blocks + stencil->count;
       block++) {
    block->value = values;
    values += (size_t)block->stored * stencil->pitch;
  }
  return SB_OK;
}

/* y += Σ_m a[m × step] x[m × way], along a chunk. */
static inline void add_diagonals(const double *a, size_t step, const double *x, int way, int count,
                                 sb_index length, double *y) {
  for (sb_index i = 0; i < length; i += SB_LANES) {
    sb_lanes sum = SB_READ(y + i);
    for (int m = 0; m < count; m++)
      sum += SB_READ(a + m * step + i) * SB_READ(x + (ptrdiff_t)m * way + i);
    SB_WRITE(y + i) = sum;
  }
}

/* A block's terms for the fields [begin, end) of y. */
static void add_block(const sb_stencil *stencil, const sb_patch_grid *grid,
                      const sb_stencil_block *b, sb_range fields, sb_index first, sb_index length,
                      const double *x, double *y) {
  const size_t pitch = (size_t)stencil->pitch;
  const size_t row = (size_t)grid->first + first + (size_t)b->row * grid->stride;
  const size_t column = (size_t)grid->first + first + (size_t)b->column * grid->stride;
  for (int number = 0; number < b->stored; number += b->width[0]) {
    const int count = SB_MIN(b->width[0], b->stored - number);
    const double *a = b->value + number * pitch + first;
    sb_index offset[SB_MAX_DIM];
    sb_diagonal_offset(b, number, offset);
    const sb_index shift = sb_flat_index(stencil->size, offset);
    if (b->row >= fields.begin && b->row < fields.end)
      add_diagonals(a, pitch, x + column + shift, 1, count, length, y + row);
    if (b->column >= fields.begin && b->column < fields.end)
      add_diagonals(a - shift, pitch - 1, x + row - shift, -1,
                    count - (b->row == b->column && number + count == b->stored), length,
                    y + column);
  }
}

static void multiply(const sb_stencil *stencil, const sb_patch_grid *grid, sb_range blocks,
                     sb_range fields, sb_index first, const double *x, double *y) {
  const sb_index length = SB_MIN(
      SB_STENCIL_CHUNK, SB_ROUND_TO_LANES(grid->size[0] * grid->size[1] * grid->size[2]) - first);
  for (int f = fields.begin; f < fields.end; f++)
    memset(y + grid->first + first + (size_t)f * grid->stride, 0, length * sizeof *y);
  for (int b = blocks.begin; b < blocks.end; b++)
    add_block(stencil, grid, &stencil->blocks[b], fields, first, length, x, y);
}

void sb_stencil_multiply(const sb_stencil *stencil, const sb_patch_grid *grid, int blocks,
                         sb_index first, const double *x, double *y) {
  multiply(stencil, grid, (sb_range){0, blocks}, (sb_range){0, stencil->fields}, first, x, y);
}

void sb_stencil_couple(const sb_stencil *stencil, const sb_patch_grid *grid, int field,
                       sb_index first, const double *x, double *y) {
  multiply(stencil, grid, (sb_range){stencil->fields, stencil->count}, (sb_range){field, field + 1},
           first, x, y);
}
