/* A matrix on one grid, by diagonals and with no indices. A symmetric one holds only the blocks of
 * the lower triangle, and half of each diagonal block. An entry that would leave the grid is 0. */
#ifndef SB_CORE_STENCILS_STENCIL_H
#define SB_CORE_STENCILS_STENCIL_H

#include "core/linalg/vector.h"
#include "core/stencils/grid.h"

enum { SB_MAX_WIDTH = 2 * SB_MAX_ORDER - 1, SB_MAX_BLOCKS = SB_MAX_FIELDS * SB_MAX_FIELDS };

/* Diagonals are numbered by their offsets, column less row, from `low` on with direction 0 fastest.
 */
typedef struct {
  int row, column; /* the fields */
  sb_index low[SB_MAX_DIM], width[SB_MAX_DIM];
  bool halved; /* it ends with the main diagonal */
  int stored;
  double *value;
} sb_stencil_block;

typedef struct {
  sb_index size[SB_MAX_DIM], pitch; /* from one diagonal to the next */
  bool symmetric;
  int fields, count;
  sb_stencil_block blocks[SB_MAX_BLOCKS]; /* the diagonal ones first */
} sb_stencil;

/* Zeros, for a grid's fields on a box of this size. */
sb_status sb_stencil_create(sb_arena *arena, const sb_grid *grid, const sb_index size[SB_MAX_DIM],
                            bool symmetric, sb_stencil *stencil);

/* A symmetric one on the grid's own box, with only the blocks of its diagonal. */
sb_status sb_uncoupled_stencil_create(sb_arena *arena, const sb_grid *grid, sb_stencil *stencil);

/* The blocks run along the diagonals of fields: the main one, those below it, and those above. A
 * symmetric stencil has none above. */
static inline int sb_block_number(int fields, int row, int column) {
  const int away = row < column ? column - row : row - column;
  const int within_triangle = away * fields - away * (away - 1) / 2 + SB_MIN(row, column);
  return within_triangle + (row < column ? fields * (fields - 1) / 2 : 0);
}

static inline const sb_stencil_block *sb_stencil_block_of(const sb_stencil *stencil, int row,
                                                          int column) {
  return &stencil->blocks[sb_block_number(stencil->fields, row, column)];
}

static inline int sb_diagonal_number(const sb_stencil_block *block,
                                     const sb_index offset[SB_MAX_DIM]) {
  return sb_flat_index(block->width, offset) - sb_flat_index(block->width, block->low);
}

static inline void sb_diagonal_offset(const sb_stencil_block *block, int number,
                                      sb_index offset[SB_MAX_DIM]) {
  for (int d = 0; d < SB_MAX_DIM; d++) {
    offset[d] = block->low[d] + number % block->width[d];
    number /= block->width[d];
  }
}

/* By the flat index of the row. One of the upper half is its mirror image, shifted: read it only
 * where the column is in the grid. */
static inline double *sb_stencil_diagonal(const sb_stencil *stencil, const sb_stencil_block *block,
                                          const sb_index offset[SB_MAX_DIM]) {
  const int number = sb_diagonal_number(block, offset);
  return number < block->stored
             ? block->value + (size_t)number * stencil->pitch
             : block->value + (size_t)(2 * (block->stored - 1) - number) * stencil->pitch +
                   sb_flat_index(stencil->size, offset);
}

/* The same for any two fields, of which a symmetric stencil may hold only the transposed block. */
double *sb_stencil_entries(const sb_stencil *stencil, int row, int column,
                           const sb_index offset[SB_MAX_DIM]);

/* Rows of all fields of a patch, by flat index and in whole cache lines. */
typedef struct {
  int patch;
  sb_range rows;
  sb_index reach; /* how far from them a product writes */
  double *spill;  /* for each field, from `reach` before the rows to as far after them */
} sb_slab;

static inline size_t sb_spill_length(const sb_slab *slab) {
  return (size_t)(slab->rows.end - slab->rows.begin) + (size_t)2 * slab->reach;
}

/* The slab's entries of the first `blocks` blocks, each read once: y = they times x, and the spill
 * = their mirror images times x. The vectors are local ones. */
void sb_stencil_multiply(const sb_stencil *stencil, const sb_grid *grid, int blocks,
                         const sb_slab *slab, const double *x, double *y);

/* For some rows of one field of a symmetric stencil: y −= what another field of x gives them. */
void sb_stencil_uncouple(const sb_stencil *stencil, const sb_grid *grid, int field, int other,
                         sb_range rows, const double *x, double *y);

#endif
