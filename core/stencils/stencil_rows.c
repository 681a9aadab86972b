#include "core/stencils/stencil_rows.h"

#include "core/base/loops.h"

/* The diagonals between a field of the rows and one of the columns, in their order. */
typedef struct {
  sb_index low[SB_MAX_DIM], width[SB_MAX_DIM];
  const double **entries;
} diagonals;

static sb_status find_diagonals(sb_arena *arena, const sb_grid *grid, const sb_stencil *stencil,
                                int row, int column, diagonals *found) {
  for (int d = 0; d < SB_MAX_DIM; d++) {
    found->low[d] = -sb_grid_basis(grid, row, d)->degree;
    found->width[d] = sb_grid_basis(grid, column, d)->degree - found->low[d] + 1;
  }
  SB_ALLOC(arena, found->entries, found->width[0] * found->width[1] * found->width[2]);
  const double **next = found->entries;
  for (sb_index z = 0; z < found->width[2]; z++)
    for (sb_index y = 0; y < found->width[1]; y++)
      for (sb_index x = 0; x < found->width[0]; x++) {
        const sb_index offset[SB_MAX_DIM] = {found->low[0] + x, found->low[1] + y,
                                             found->low[2] + z};
        *next++ = sb_stencil_entries(stencil, row, column, offset);
      }
  return SB_OK;
}

static void copy_row(const sb_grid *grid, const sb_field *rows, sb_index position,
                     sb_field_list columns, const diagonals *by_column, double *value) {
  sb_index index[SB_MAX_DIM];
  sb_field_index(rows, position, index);
  const sb_index row = sb_grid_row(grid, index);
  for (int c = 0; c < columns.count; c++) {
    const diagonals *own = &by_column[c];
    const sb_box box = sb_pattern_box(grid->space, rows, index, &columns.field[c]);
    sb_index corner[SB_MAX_DIM]; /* of the box, among the diagonals */
    for (int d = 0; d < SB_MAX_DIM; d++)
      corner[d] = box.begin[d] - index[d] - own->low[d];
    const double *const *first = own->entries + sb_flat_index(own->width, corner);
    for (sb_index z = 0; z < box.size[2]; z++)
      for (sb_index y = 0; y < box.size[1]; y++) {
        const double *const *run = first + (size_t)(z * own->width[1] + y) * own->width[0];
        for (sb_index x = 0; x < box.size[0]; x++)
          *value++ = run[x][row];
      }
  }
}

sb_status sb_stencil_rows(sb_arena *arena, const sb_grid *grid, const sb_stencil *stencil,
                          sb_field_list rows, sb_field_list columns, sb_csr *matrix) {
  sb_arena *scratch = NULL;
  SB_TRY(sb_pattern_create(arena, grid->space, rows, columns, matrix));
  SB_TRY(sb_arena_child(arena, &scratch));
  matrix->symmetric = stencil->symmetric && rows.field == columns.field;
  for (int r = 0; r < rows.count; r++) {
    const sb_field *field = &rows.field[r];
    const sb_index *start = matrix->start + field->offset;
    diagonals by_column[SB_MAX_FIELDS];
    for (int c = 0; c < columns.count; c++)
      SB_TRY(find_diagonals(scratch, grid, stencil, r, c, &by_column[c]));
    SB_SHARE_IF(
        sb_csr_entries(matrix) > SB_THREADED_ENTRIES, for (sb_index i = 0; i < field->count; i++) {
          copy_row(grid, field, i, columns, by_column, matrix->value + start[i]);
        });
  }
  sb_arena_free(scratch);
  return SB_OK;
}
