/* Builds a sparse matrix row by row, from entries that come in any order and may repeat. */
#ifndef SB_CORE_LINALG_BUILDER_H
#define SB_CORE_LINALG_BUILDER_H

#include "core/linalg/csr.h"

enum { SB_WORD_BITS = 64 };

/* One thread's row: a bit for each column that it has, and the values by column. Reading the bits
 * gives the columns in order, with no sort. */
typedef struct {
  uint64_t *bits, *words; /* the second marks the words of the first that are not 0 */
  double *sums;
  bool counting; /* the values are not needed yet */
} sb_row;

static inline void sb_row_add(const sb_row *row, sb_index column, double value) {
  const size_t word = (size_t)column / SB_WORD_BITS;
  row->bits[word] |= (uint64_t)1 << ((size_t)column % SB_WORD_BITS);
  row->words[word / SB_WORD_BITS] |= (uint64_t)1 << (word % SB_WORD_BITS);
  if (!row->counting)
    row->sums[column] += value;
}

/* Adds the entries of one row. It is called twice for each, and from several threads at once. */
typedef void sb_row_source(const void *context, sb_index number, const sb_row *row);

sb_status sb_csr_build(sb_arena *arena, sb_index rows, sb_index columns, sb_row_source *source,
                       const void *context, sb_csr *matrix);

#endif
