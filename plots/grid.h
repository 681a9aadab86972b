/* A table laid out as cells, for the writers of the formats. */
#ifndef SB_PLOTS_GRID_H
#define SB_PLOTS_GRID_H

#include "plots/table.h"

typedef struct {
  const char *text; /* NULL is empty */
  enum { SB_CELL_TEXT, SB_CELL_NUMBER, SB_CELL_PROSE } kind;
  int span; /* columns; 0 for a cell that its left neighbour covers */
  char digits[4 * SB_NUMBER_SIZE];
} sb_cell;

typedef struct {
  int rows, columns, header_rows;
  sb_cell *cells;
  sb_style *styles; /* of the columns */
} sb_grid;

/* What chooses the notation and the decimal places. */
typedef enum { SB_EACH_NUMBER, SB_WHOLE_COLUMN } sb_notation_scope;

sb_status sb_grid_create(sb_arena *arena, sb_format format, const sb_table *table,
                         sb_notation_scope scope, sb_grid *grid);

static inline sb_cell *sb_grid_cell(const sb_grid *grid, int row, int column) {
  return &grid->cells[(size_t)row * grid->columns + column];
}

#endif
