/* The paper's two global strategies, which factor the whole saddle-point matrix. */
#include "core/solvers/vocabulary.h"

#include "core/system/pinned.h"

/* The complete one has no option, and so a drop tolerance of 0. */
static sb_status set_up(sb_arena *arena, sb_part *part) {
  sb_lu lu;
  SB_TRY(sb_pinned_factor(arena, part->target.system, part->recipe->options[0], &lu));
  part->own = lu.inverse;
  part->lower_entries = lu.nnz_l;
  part->upper_entries = lu.nnz_u;
  return SB_OK;
}

const sb_part_type sb_part_lu = {.name = "lu",
                                 .summary = "UMFPACK's LU of the whole matrix",
                                 .role = SB_WHOLE_PRECONDITIONER,
                                 .traits = SB_UNSYMMETRIC | SB_COUPLES_BLOCKS | SB_NEEDS_MATRIX,
                                 .setup = set_up};

const sb_part_type sb_part_ilut = {
    .name = "ilut",
    .summary = "SuperLU's incomplete LU of the whole matrix, after COLAMD",
    .role = SB_WHOLE_PRECONDITIONER,
    .traits = SB_APPROXIMATE | SB_UNSYMMETRIC | SB_COUPLES_BLOCKS | SB_NEEDS_MATRIX,
    .options = {{"drop", "the drop tolerance", 1e-6, 1e-16, 1}},
    .setup = set_up};
