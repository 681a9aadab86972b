/* The two exact blocks. */
#include "core/solvers/vocabulary.h"

#include "core/linalg/cholesky.h"
#include "core/linalg/lu.h"

/* The Poisson matrix has few entries, and the libraries order it better. */
static sb_status find_order(sb_arena *arena, const sb_target *target, sb_index **order) {
  switch (target->kind) {
  case SB_POISSON_MATRIX:
    *order = NULL;
    return SB_OK;
  case SB_MASS_MATRIX:
    return sb_system_order(arena, target->system, SB_PRESSURE_BLOCK, order);
  case SB_STREAM_MATRIX:
    return sb_system_order(arena, target->system, SB_STREAM_BLOCK, order);
  default:
    return sb_system_order(arena, target->system, SB_VELOCITY_BLOCK, order);
  }
}

static sb_status set_up_cholesky(sb_arena *arena, sb_part *part) {
  const sb_target *target = &part->target;
  const bool mass = target->kind == SB_MASS_MATRIX;
  const sb_operator *known = mass ? &target->system->q_inverse : &target->system->a_inverse;
  sb_index *order = NULL;
  if ((mass || target->kind == SB_VISCOUS_MATRIX) && known->apply) {
    part->own = *known;
    return SB_OK;
  }
  SB_TRY(find_order(arena, target, &order));
  return sb_cholesky_operator(arena, target->matrix, order, &part->own);
}

static sb_status set_up_lu(sb_arena *arena, sb_part *part) {
  sb_index *order = NULL;
  sb_lu lu;
  SB_TRY(find_order(arena, &part->target, &order));
  SB_TRY(sb_lu_create(arena, part->target.matrix, order, &lu));
  part->own = lu.inverse;
  return SB_OK;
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
                                       .traits = SB_NEEDS_MATRIX | SB_NEEDS_SYMMETRY,
                                       .setup = set_up_cholesky,
                                       .as_matrix = as_matrix};

const sb_part_type sb_part_block_lu = {
    .name = "lu",
    .summary = "exact, by UMFPACK's factors, for a matrix that need not be symmetric",
    .role = SB_BLOCK,
    .traits = SB_NEEDS_MATRIX,
    .setup = set_up_lu,
    .as_matrix = as_matrix};
