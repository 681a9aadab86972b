#include "core/stencils/stencil.h"

#include "core/base/resources.h"
#include "core/base/simd.h"

enum { CHECKED_BYTES = 64 << 20 };

static sb_stencil_block shape_block(const sb_grid *grid, int row, int column, bool halved) {
  sb_stencil_block block = {.row = row, .column = column, .halved = halved};
  int diagonals = 1;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    block.low[d] = -sb_grid_basis(grid, row, d)->degree;
    block.width[d] = sb_grid_basis(grid, column, d)->degree - block.low[d] + 1;
    diagonals *= block.width[d];
  }
  block.stored = halved ? diagonals / 2 + 1 : diagonals;
  return block;
}

static sb_status allocate_values(sb_arena *arena, sb_stencil *stencil) {
  const sb_index *size = stencil->size;
  const sb_index plane = size[2] > 1 ? size[0] * size[1] : 0;
  const size_t margin = (size_t)SB_ROUND_TO_CACHE_LINES(SB_MAX_ORDER * (1 + size[0] + plane));
  size_t total = 0;
  double *values = NULL;
  for (int b = 0; b < stencil->count; b++)
    total += (size_t)stencil->blocks[b].stored * stencil->pitch;
  if (total * sizeof *values > CHECKED_BYTES)
    SB_TRY(sb_memory_require(8.0 * (double)total, "the stencils"));
  SB_ALLOC(arena, values, total + 2 * margin);
  values += margin;
  for (int b = 0; b < stencil->count; b++) {
    stencil->blocks[b].value = values;
    values += (size_t)stencil->blocks[b].stored * stencil->pitch;
  }
  return SB_OK;
}

static sb_stencil without_blocks(const sb_grid *grid, const sb_index size[SB_MAX_DIM],
                                 bool symmetric) {
  /* An odd number of cache lines keeps the diagonals out of each other's cache sets. */
  const unsigned lines =
      (unsigned)SB_ROUND_TO_CACHE_LINES(size[0] * size[1] * size[2]) / SB_CACHE_LINE;
  return (sb_stencil){.size = {size[0], size[1], size[2]},
                      .pitch = (sb_index)(lines | 1U) * SB_CACHE_LINE,
                      .symmetric = symmetric,
                      .fields = grid->fields};
}

sb_status sb_uncoupled_stencil_create(sb_arena *arena, const sb_grid *grid, sb_stencil *stencil) {
  *stencil = without_blocks(grid, grid->size, true);
  for (int field = 0; field < grid->fields; field++)
    stencil->blocks[stencil->count++] = shape_block(grid, field, field, true);
  return allocate_values(arena, stencil);
}

sb_status sb_stencil_create(sb_arena *arena, const sb_grid *grid, const sb_index size[SB_MAX_DIM],
                            bool symmetric, sb_stencil *stencil) {
  *stencil = without_blocks(grid, size, symmetric);
  for (int row = 0; row < grid->fields; row++)
    for (int column = 0; column < (symmetric ? row + 1 : grid->fields); column++) {
      stencil->blocks[sb_block_number(grid->fields, row, column)] =
          shape_block(grid, row, column, symmetric && row == column);
      stencil->count++;
    }
  return allocate_values(arena, stencil);
}

double *sb_stencil_entries(const sb_stencil *stencil, int row, int column,
                           const sb_index offset[SB_MAX_DIM]) {
  if (!stencil->symmetric || row >= column)
    return sb_stencil_diagonal(stencil, sb_stencil_block_of(stencil, row, column), offset);
  const sb_index back[SB_MAX_DIM] = {-offset[0], -offset[1], -offset[2]};
  const sb_stencil_block *transposed =
      sb_stencil_block_of(stencil, SB_MAX(row, column), SB_MIN(row, column));
  return sb_stencil_diagonal(stencil, transposed, back) + sb_flat_index(stencil->size, offset);
}
