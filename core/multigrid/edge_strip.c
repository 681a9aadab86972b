#include "core/multigrid/edge_strip.h"

#include "core/linalg/cholesky.h"
#include "core/linalg/compose.h"
#include "core/linalg/product.h"
#include "core/linalg/sliced.h"

/* Gradients have no curl, so CᵀAC is singular. A shift of its diagonal lets it be factored, and the
 * curl removes what that adds. */
static const double shifts[] = {1e-11, 1e-8, 1e-5};

/* The layers that carry a velocity on the interface. */
sb_index sb_edge_strip_depth(const sb_grid *grid, int field, int side) {
  if (grid->space->sides[side] != SB_JOINED)
    return 0;
  return grid->basis[field][side / 2] == SB_HIGH ? 2 : 1;
}

static bool in_strip(const sb_layout *edges, sb_index edge) {
  const sb_grid_point point = sb_layout_point(edges, edges->sharers.start[edge]);
  const sb_grid *grid = &edges->grids[point.patch];
  for (int side = 0; side < 2 * SB_MIN(grid->space->dim, SB_MAX_DIM); side++) {
    const int d = side / 2;
    if (sb_layer_index(grid->space, grid->basis[point.field][d], side, point.index[d]) <
        sb_edge_strip_depth(grid, point.field, side))
      return true;
  }
  return false;
}

/* The columns of the curl that are the strip's. */
static sb_status restrict_curl(sb_arena *arena, const sb_layout *edges, const sb_csr *curl,
                               sb_csr *own) {
  sb_index *number = NULL;
  sb_index count = 0;
  SB_ALLOC(arena, number, edges->rows);
  for (sb_index edge = 0; edge < edges->rows; edge++)
    number[edge] = in_strip(edges, edge) ? count++ : -1;
  SB_TRY(sb_csr_renumber(arena, curl, NULL, number, own));
  own->columns = count;
  return SB_OK;
}

/* CᵀAC, from the rows of A that C reaches. */
static sb_status strip_matrix(sb_arena *arena, const sb_grid_matrix *a, const sb_csr *curl,
                              sb_csr *matrix) {
  sb_arena *scratch = NULL;
  sb_index *faces = NULL;
  sb_index *number = NULL;
  sb_index count = 0;
  sb_csr rows;
  sb_csr a_curl;
  sb_csr reached;
  sb_csr transpose;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, faces, curl->rows);
  SB_ALLOC(scratch, number, curl->rows);
  for (sb_index face = 0; face < curl->rows; face++) {
    number[face] = curl->start[face + 1] > curl->start[face] ? count : -1;
    if (number[face] >= 0)
      faces[count++] = face;
  }
  SB_TRY(sb_grid_rows(scratch, a, faces, count, &rows));
  SB_TRY(sb_csr_product(scratch, &rows, curl, &a_curl));
  SB_TRY(sb_csr_renumber(scratch, curl, number, NULL, &reached));
  SB_TRY(sb_csr_transpose(scratch, &reached, &transpose));
  SB_TRY(sb_csr_product(arena, &transpose, &a_curl, matrix));
  matrix->symmetric = a->symmetric;
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status factor_shifted(sb_arena *arena, const sb_csr *matrix, sb_operator *inverse) {
  sb_cholesky *cholesky = NULL;
  sb_status status = SB_NOT_DEFINITE;
  SB_TRY(sb_cholesky_analyze(arena, matrix, NULL, &cholesky));
  for (int i = 0; i < SB_COUNT(shifts) && status == SB_NOT_DEFINITE; i++) {
    for (sb_index row = 0; row < matrix->rows; row++)
      *sb_csr_find(matrix, row, row) *= 1 + shifts[i];
    status = sb_cholesky_factor(cholesky, matrix);
  }
  *inverse = sb_cholesky_inverse(cholesky);
  return status;
}

sb_status sb_edge_strip_create(sb_arena *arena, const sb_grid_matrix *a, const sb_layout *edges,
                               const sb_csr *curl, sb_operator *correction) {
  sb_arena *scratch = NULL;
  sb_csr own;
  sb_csr matrix;
  sb_operator forward;
  sb_operator transpose;
  sb_operator inverse;
  *correction = (sb_operator){0};
  if (sb_domain_of(edges->discretization)->interface_count == 0)
    return SB_OK;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(restrict_curl(scratch, edges, curl, &own));
  if (own.columns == 0)
    return SB_OK;
  SB_TRY(sb_sliced_pair(arena, &own, &forward, &transpose));
  SB_TRY(strip_matrix(scratch, a, &own, &matrix));
  SB_TRY(factor_shifted(arena, &matrix, &inverse));
  sb_arena_free(scratch);
  SB_TRY(sb_product_operator(arena, forward, inverse, correction));
  return sb_product_operator(arena, *correction, transpose, correction);
}
