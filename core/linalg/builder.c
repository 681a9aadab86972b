#include "core/linalg/builder.h"

#include "core/base/threads.h"

#include <omp.h>

enum { CHUNK = 256 };

/* Empties the row and returns its length. Stores it too, if `columns` is not NULL. */
static sb_index drain(const sb_row *row, size_t summaries, sb_index *columns, double *values) {
  sb_index length = 0;
  for (size_t summary = 0; summary < summaries; summary++)
    for (; row->words[summary]; row->words[summary] &= row->words[summary] - 1) {
      const size_t word = summary * SB_WORD_BITS + (size_t)__builtin_ctzll(row->words[summary]);
      for (; row->bits[word]; row->bits[word] &= row->bits[word] - 1, length++)
        if (columns) {
          columns[length] = (sb_index)(word * SB_WORD_BITS) + __builtin_ctzll(row->bits[word]);
          values[length] = row->sums[columns[length]];
          row->sums[columns[length]] = 0;
        }
    }
  return length;
}

sb_status sb_csr_build(sb_arena *arena, sb_index rows, sb_index columns, sb_row_source *source,
                       const void *context, sb_csr *matrix) {
  const size_t summaries = (size_t)columns / SB_WORD_BITS / SB_WORD_BITS + 1;
  sb_arena *scratch = NULL;
  sb_row *own = NULL;
  sb_index *lengths = NULL;
  int64_t entries = 0;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, own, sb_thread_count());
  SB_ALLOC(scratch, lengths, rows);
  for (sb_row *row = own; row < own + sb_thread_count(); row++) {
    SB_ALLOC(scratch, row->words, summaries);
    SB_ALLOC(scratch, row->bits, summaries * SB_WORD_BITS);
    SB_ALLOC(scratch, row->sums, columns);
  }
#pragma omp parallel for schedule(dynamic, CHUNK) reduction(+ : entries)
  for (sb_index i = 0; i < rows; i++) {
    sb_row row = own[omp_get_thread_num()];
    row.counting = true;
    source(context, i, &row);
    entries += lengths[i] = drain(&row, summaries, NULL, NULL);
  }
  SB_TRY(sb_csr_create(arena, rows, columns, entries, matrix));
  for (sb_index i = 0; i < rows; i++)
    matrix->start[i + 1] = matrix->start[i] + lengths[i];
#pragma omp parallel for schedule(dynamic, CHUNK)
  for (sb_index i = 0; i < rows; i++)
    if (lengths[i] > 0) {
      const sb_row *row = &own[omp_get_thread_num()];
      source(context, i, row);
      (void)drain(row, summaries, matrix->column + matrix->start[i],
                  matrix->value + matrix->start[i]);
    }
  sb_arena_free(scratch);
  return SB_OK;
}
