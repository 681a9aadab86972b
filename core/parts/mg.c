#include "core/solvers/vocabulary.h"

#include "core/linalg/compose.h"
#include "core/linalg/product.h"
#include "core/multigrid/cycle.h"
#include "core/solvers/auxiliary.h"

/* The vectors on which L is small are the weights W times a smooth pressure, so the cycle is for W
 * L W. */
static sb_status set_up_poisson(sb_arena *arena, const sb_target *target, sb_grid_matrix *matrix,
                                sb_operator *inverse) {
  const double *weights = target->system->pressure_weights;
  sb_csr scaled;
  sb_operator w;
  SB_TRY(sb_csr_copy_values(arena, target->matrix, &scaled));
  for (sb_index row = 0; row < scaled.rows; row++)
    for (sb_index e = scaled.start[row]; e < scaled.start[row + 1]; e++)
      scaled.value[e] *= weights[row] * weights[scaled.column[e]];
  SB_TRY(
      sb_grid_matrix_split(arena, target->system->discretization, SB_ON_PRESSURE, &scaled, matrix));
  SB_TRY(sb_multigrid_create(arena, matrix, SB_PLAIN_CYCLE, inverse));
  SB_TRY(sb_diagonal_operator(arena, scaled.rows, weights, &w));
  SB_TRY(sb_product_operator(arena, *inverse, w, inverse));
  return sb_product_operator(arena, w, *inverse, inverse);
}

/* The cycle among the divergence-free velocities leaves convection out. */
static sb_status assemble_target(sb_arena *arena, const sb_target *target, sb_grid_matrix *matrix) {
  const sb_system *system = target->system;
  const sb_csr *interfaces = sb_known_interfaces(system);
  sb_weak_form form = system->discretization->momentum;
  if (target->kind == SB_MASS_MATRIX)
    form = sb_pressure_mass_form(SB_OVER_VISCOSITY);
  if (target->kind == SB_SOLENOIDAL_MATRIX && !system->symmetric) {
    form = sb_symmetric_terms(&form);
    interfaces = NULL;
  }
  return sb_assemble_stencils(arena, system->discretization, &form, interfaces, matrix);
}

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_target_kind kind = part->target.kind;
  const sb_grid_matrix *stencils = part->target.stencils; /* the stream function always has them */
  sb_grid_matrix *matrix = NULL;
  if (kind == SB_AUGMENTED_MATRIX)
    return sb_set_up_by_curl(arena, part);
  SB_ALLOC(arena, matrix, 1);
  if (kind == SB_POISSON_MATRIX)
    return set_up_poisson(arena, &part->target, matrix, &part->own);
  if (!stencils || (kind == SB_SOLENOIDAL_MATRIX && !stencils->symmetric)) {
    SB_TRY(assemble_target(arena, &part->target, matrix));
    stencils = matrix;
  }
  return sb_multigrid_create(arena, stencils,
                             kind == SB_SOLENOIDAL_MATRIX ? SB_SOLENOIDAL_CYCLE : SB_PLAIN_CYCLE,
                             &part->own);
}

const sb_part_type sb_part_mg = {.name = "mg",
                                 .summary = "one multigrid V-cycle, on any problem",
                                 .role = SB_BLOCK,
                                 .traits = SB_APPROXIMATE | SB_USES_STENCILS,
                                 .setup = set_up};
