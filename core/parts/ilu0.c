#include "core/solvers/vocabulary.h"

#include "core/linalg/ilu0.h"

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_csr *matrix = part->target.matrix;
  sb_ilu0 *ilu = NULL;
  SB_ALLOC(arena, ilu, 1);
  SB_TRY(sb_ilu0_create(arena, matrix, ilu));
  const sb_index done = sb_ilu0_factor(ilu, matrix->value, 0);
  if (done < matrix->rows)
    return SB_FAIL(SB_BREAKDOWN, "ILU(0) broke down: pivot %d of %d is %.3g", done + 1,
                   matrix->rows, ilu->row[done]);
  part->own = sb_ilu0_operator(ilu);
  return SB_OK;
}

const sb_part_type sb_part_ilu0 = {.name = "ilu0",
                                   .summary = "ILU(0) in the natural order, with no shift",
                                   .role = SB_BLOCK,
                                   .traits = SB_APPROXIMATE | SB_UNSYMMETRIC | SB_NEEDS_MATRIX,
                                   .setup = set_up};
