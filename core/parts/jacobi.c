/* The two diagonal blocks. Their state is the diagonal of M. */
#include "core/solvers/vocabulary.h"

#include "core/linalg/compose.h"
#include "core/linalg/product.h"

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_index rows = part->target.product.rows;
  double *diagonal = NULL;
  double *reciprocals = NULL;
  SB_ALLOC(arena, diagonal, rows);
  SB_ALLOC(arena, reciprocals, rows);
  for (sb_index row = 0; row < rows; row++) {
    diagonal[row] =
        part->recipe->type == &sb_part_identity ? 1 : *sb_csr_find(part->target.matrix, row, row);
    if (!(diagonal[row] > 0))
      return SB_FAIL(SB_NOT_DEFINITE, "diagonal entry %d is %g, not positive", row, diagonal[row]);
    reciprocals[row] = 1 / diagonal[row];
  }
  part->state = diagonal;
  return sb_diagonal_operator(arena, rows, reciprocals, &part->own);
}

static sb_status as_matrix(sb_arena *arena, const sb_part *part, sb_csr *matrix,
                           sb_operator *product) {
  SB_TRY(sb_csr_diagonal(arena, part->own.rows, part->state, matrix));
  return sb_diagonal_operator(arena, part->own.rows, part->state, product);
}

const sb_part_type sb_part_jacobi = {.name = "jacobi",
                                     .summary = "the diagonal",
                                     .role = SB_BLOCK,
                                     .traits = SB_APPROXIMATE | SB_NEEDS_MATRIX,
                                     .setup = set_up,
                                     .as_matrix = as_matrix};

const sb_part_type sb_part_identity = {.name = "identity",
                                       .summary = "nothing",
                                       .role = SB_BLOCK,
                                       .traits = SB_APPROXIMATE,
                                       .setup = set_up,
                                       .as_matrix = as_matrix};
