#include "core/solvers/vocabulary.h"

#include "core/linalg/cholesky.h"

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_target *target = &part->target;
  const bool mass = target->kind == SB_MASS_MATRIX;
  const sb_operator *known = mass ? &target->system->q_inverse : &target->system->a_inverse;
  sb_index *order = NULL;
  if ((mass || target->kind == SB_VISCOUS_MATRIX) && known->apply) {
    part->own = *known;
    return SB_OK;
  }
  /* The Poisson matrix has few entries, and CHOLMOD orders it better. */
  if (target->kind != SB_POISSON_MATRIX)
    SB_TRY(sb_system_order(arena, target->system,
                           mass                               ? SB_PRESSURE_BLOCK
                           : target->kind == SB_STREAM_MATRIX ? SB_STREAM_BLOCK
                                                              : SB_VELOCITY_BLOCK,
                           &order));
  return sb_cholesky_operator(arena, target->matrix, order, &part->own);
}

static sb_status as_matrix(sb_arena *arena, const sb_part *part, sb_csr *matrix,
                           sb_operator *product) {
  (void)arena;
  *matrix = *part->target.matrix;
  *product = part->target.product;
  return SB_OK;
}

const sb_part_type sb_part_cholesky = {.name = "cholesky",
                                       .summary = "exact, by CHOLMOD's factor",
                                       .role = SB_BLOCK,
                                       .traits = SB_NEEDS_MATRIX,
                                       .setup = set_up,
                                       .as_matrix = as_matrix};
