/* Fast diagonalization of the Kronecker sum that is nearest to the target. */
#include "core/solvers/vocabulary.h"

#include "core/fits/biharmonic.h"
#include "core/fits/poisson_fit.h"
#include "core/fits/velocity_fit.h"
#include "core/linalg/sliced.h"
#include "core/solvers/auxiliary.h"

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_target *target = &part->target;
  const sb_discretization *discretization = target->system->discretization;
  sb_kronecker_sum *sum = NULL;
  if (target->kind != SB_MASS_MATRIX && !sb_is_walled_box(discretization))
    return SB_FAIL(SB_BAD_INPUT, "fd needs one patch with a wall on every side. The block mg and "
                                 "the solver mg work on any problem");
  switch (target->kind) {
  case SB_MASS_MATRIX:
    part->own = target->system->fitted_mass.inverse;
    return SB_OK;
  case SB_STREAM_MATRIX:
    return sb_biharmonic_inverse(arena, discretization->patches, &discretization->momentum,
                                 &part->own);
  case SB_POISSON_MATRIX:
    return sb_fd_poisson(arena, &discretization->patches->space, target->weights, &part->own);
  case SB_AUGMENTED_MATRIX:
    return sb_set_up_by_curl(arena, part);
  default:
    SB_ALLOC(arena, sum, 1);
    part->state = sum;
    return sb_fd_velocity(arena, discretization->patches, &discretization->momentum, sum,
                          &part->own);
  }
}

static sb_status as_matrix(sb_arena *arena, const sb_part *part, sb_csr *matrix,
                           sb_operator *product) {
  if (part->target.kind == SB_MASS_MATRIX) {
    SB_TRY(sb_fitted_mass_matrix(arena, &part->target.system->fitted_mass, part->target.matrix,
                                 matrix));
    return sb_sliced_operator(arena, matrix, product);
  }
  SB_TRY(sb_kronecker_matrix(arena, part->state, part->target.matrix, matrix));
  return sb_kronecker_operator(arena, part->state, product);
}

const sb_part_type sb_part_fd = {.name = "fd",
                                 .summary = "fast diagonalization, with the geometry fitted",
                                 .role = SB_BLOCK,
                                 .traits = SB_APPROXIMATE,
                                 .setup = set_up,
                                 .as_matrix = as_matrix};
