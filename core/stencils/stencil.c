#include "core/stencils/stencil.h"

#include "core/base/resources.h"
#include "core/base/simd.h"

enum { CHECKED_BYTES = 64 << 20 };

sb_status sb_stencil_create(sb_arena *arena, const sb_patch_grid *grid,
                            const sb_index size[SB_MAX_DIM], sb_stencil *stencil) {
  /* An odd number of cache lines keeps the diagonals out of each other's cache sets. */
  const unsigned lines =
      (unsigned)SB_ROUND_TO_CACHE_LINES(size[0] * size[1] * size[2]) / SB_CACHE_LINE;
  *stencil = (sb_stencil){.size = {size[0], size[1], size[2]},
                          .pitch = (sb_index)(lines | 1U) * SB_CACHE_LINE,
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
  const size_t margin = (size_t)SB_ROUND_TO_CACHE_LINES(
      SB_MAX_ORDER * (1 + size[0] + (size[2] > 1) * size[0] * size[1]));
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
