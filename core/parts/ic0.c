#include "core/solvers/vocabulary.h"

#include "core/linalg/ic0.h"

static sb_status set_up(sb_arena *arena, sb_part *part) {
  return sb_ic0_operator(arena, part->target.matrix, &part->own, &part->lower_entries);
}

const sb_part_type sb_part_ic0 = {.name = "ic0",
                                  .summary = "IC(0) after reverse Cuthill-McKee, with no shift",
                                  .role = SB_BLOCK,
                                  .traits = SB_APPROXIMATE | SB_NEEDS_MATRIX | SB_NEEDS_SYMMETRY,
                                  .setup = set_up};
