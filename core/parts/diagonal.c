#include "core/solvers/vocabulary.h"

#include "core/linalg/compose.h"

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_target a = sb_system_target(part->target.system, SB_VISCOUS_MATRIX);
  const sb_target q = sb_system_target(part->target.system, SB_MASS_MATRIX);
  sb_operator velocity;
  sb_operator pressure;
  SB_TRY(sb_part_inside(arena, part, 0, &a, &velocity));
  SB_TRY(sb_part_inside(arena, part, 1, &q, &pressure));
  return sb_block_diagonal_operator(arena, velocity, pressure, &part->own);
}

const sb_part_type sb_part_diagonal = {
    .name = "diagonal",
    .summary = "diag(M_A, M_Q), as in the paper",
    .role = SB_WHOLE_PRECONDITIONER,
    .traits = SB_APPROXIMATE,
    .arguments = {{"VELOCITY", SB_BLOCK}, {"PRESSURE", SB_PRESSURE_PLACE}},
    .setup = set_up};
