/* Fast diagonalization of the Kronecker sum that is nearest to the target. */
#include "core/solvers/vocabulary.h"

#include "core/discretization/edges.h"
#include "core/fits/biharmonic.h"
#include "core/fits/poisson_fit.h"
#include "core/fits/velocity_fit.h"
#include "core/linalg/sliced.h"
#include "core/multigrid/chebyshev.h"
#include "core/solvers/auxiliary.h"

/* On a rectangular box the spectrum under the sum of the three curls lies near [1, 2]. Chebyshev's
 * steps then gain as much as those of conjugate gradients, and need no projection of the residual.
 */
static sb_status set_up_solenoidal(sb_arena *arena, sb_part *part) {
  const double low = 0.8;
  const double high = 2.2;
  const sb_discretization *d = part->target.system->discretization;
  SB_TRY(sb_fd_solenoidal(arena, d->patches, &d->momentum, &part->own));
  return sb_is_rectangular(d)
             ? sb_chebyshev_cubic(arena, part->target.product, part->own, low, high, &part->own)
             : SB_OK;
}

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
                                 sb_edge_direction(2, 0), &part->own);
  case SB_SOLENOIDAL_MATRIX:
    return set_up_solenoidal(arena, part);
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
