#include "core/assembly/tables.h"

#include "core/base/simd.h"
#include "core/discretization/pattern.h"

#include <string.h>

/* A block of a product is so many rows of one cache line: eight vectors at any width. */
enum { ROW_BLOCK = SB_LANES, VECTORS = SB_VECTORS_IN_CACHE_LINE };

sb_status sb_local_create(sb_arena *arena, bool wanted, int rows, int columns,
                          sb_local_matrix *matrix) {
  *matrix = (sb_local_matrix){wanted ? SB_ROUND_TO_LANES(rows) : 0,
                              SB_ROUND_TO_CACHE_LINES(columns), NULL};
  SB_ALLOC(arena, matrix->value, (size_t)matrix->rows * matrix->stride);
  return SB_OK;
}

void sb_tabulate(const sb_element *element, const sb_functionals *f, int which, double scale,
                 bool keep, double *restrict row) {
  for (int c = 0; c < element->patch->space.dim; c++) {
    const sb_local_field *local = &element->velocity[c];
    double factor[SB_MAX_SLOTS];
    for (int s = 0; s < SB_MAX_SLOTS; s++)
      factor[s] = scale * f->on[c][s][which];
#pragma omp simd
    for (int a = local->offset; a < local->offset + local->count; a++)
      row[a] = (keep ? row[a] : 0) + factor[0] * element->shape[0][a] +
               factor[1] * element->shape[1][a] + factor[2] * element->shape[2][a] +
               factor[3] * element->shape[3][a];
  }
}

static inline void add_block(const sb_local_matrix *left, const sb_local_matrix *right, int count,
                             double scale, int row, int column, const sb_local_matrix *sum) {
  sb_lanes block[ROW_BLOCK][VECTORS] = {{{0}}};
  for (int r = 0; r < count; r++)
    for (int m = 0; m < ROW_BLOCK; m++)
      for (int v = 0; v < VECTORS; v++)
        block[m][v] += sb_local_row(left, r)[row + m] *
                       SB_READ(sb_local_row(right, r) + column + v * SB_LANES);
  for (int m = 0; m < ROW_BLOCK; m++)
    for (int v = 0; v < VECTORS; v++)
      SB_WRITE(sb_local_row(sum, row + m) + column + v * SB_LANES) += scale * block[m][v];
}

/* BLAS would do, but its builds differ on calls from several threads at once. */
void sb_add_product(const sb_local_matrix *left, const sb_local_matrix *right, int count,
                    double scale, bool upper, const sb_local_matrix *sum) {
  for (int row = 0; row < sum->rows; row += ROW_BLOCK) {
    const int first = upper ? row - row % SB_CACHE_LINE : 0;
    for (int column = first; column < sum->stride; column += SB_CACHE_LINE)
      add_block(left, right, count, scale, row, column, sum);
  }
}

void sb_mirror_upper(const sb_local_matrix *matrix) {
  for (int i = 0; i < matrix->rows; i++)
    for (int j = 0; j < i; j++)
      sb_local_row(matrix, i)[j] = sb_local_row(matrix, j)[i];
}

void sb_local_clear(const sb_local_matrix *matrix) {
  memset(matrix->value, 0, (size_t)matrix->rows * matrix->stride * sizeof(double));
}

void sb_scatter_row(const sb_space *space, const sb_index first[SB_MAX_DIM], const sb_field *rows,
                    const sb_index index[SB_MAX_DIM], const sb_local_field *columns, int fields,
                    const double *source, double *target) {
  for (const sb_local_field *c = columns; c < columns + fields; c++) {
    const sb_box box = sb_pattern_box(space, rows, index, c->field);
    int shift[SB_MAX_DIM]; /* from a local index to one in the box */
    int low[SB_MAX_DIM];
    int high[SB_MAX_DIM];
    for (int d = 0; d < SB_MAX_DIM; d++) {
      shift[d] = first[d] - box.begin[d];
      low[d] = SB_MAX(0, -shift[d]);
      high[d] = SB_MIN(c->order[d], box.size[d] - shift[d]);
    }
    for (int z = low[2]; z < high[2]; z++)
      for (int y = low[1]; y < high[1]; y++) {
        const int from = c->offset + (z * c->order[1] + y) * c->order[0];
        const sb_index to = ((z + shift[2]) * box.size[1] + y + shift[1]) * box.size[0] + shift[0];
        for (int x = low[0]; x < high[0]; x++)
          target[to + x] += source[from + x];
      }
    target += (size_t)box.size[0] * box.size[1] * box.size[2];
  }
}
