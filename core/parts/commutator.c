/* M_Q⁻¹ = Q_ν⁻¹ + N, commuted (see commuted.h), where N is all of A but the viscous term. For a
 * reaction that acts like the preconditioner of Cahouet and Chabard, for convection like PCD, and
 * it needs no boundary conditions for the pressure. */
#include "core/solvers/vocabulary.h"

#include "core/linalg/compose.h"
#include "core/matrix_free/matrix_free.h"
#include "core/solvers/commuted.h"
#include "core/system/divergence.h"

static sb_status create_product(sb_arena *arena, const sb_discretization *d,
                                const sb_weak_form *form, sb_operator *product) {
  sb_grid_matrix *stencils = NULL;
  if (sb_is_affine(d) && !sb_acts_on_faces(form))
    return sb_velocity_operator(arena, d, form, NULL, SB_REPEAT_GEOMETRY, product);
  SB_ALLOC(arena, stencils, 1);
  SB_TRY(sb_assemble_stencils(arena, d, form, NULL, stencils));
  *product = sb_grid_operator(stencils);
  return SB_OK;
}

/* Beside an exact block the mass matrices are factored, and beside any other they are fitted. */
static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_system *system = part->target.system;
  const sb_discretization *d = system->discretization;
  const sb_weak_form rest = sb_without_term(&d->momentum, &sb_viscous_term);
  const bool exact = !(part->recipe->arguments[0]->traits & SB_APPROXIMATE);
  sb_operator viscous_inverse = system->fitted_mass.inverse;
  sb_operator mass_inverse;
  sb_operator n;
  sb_operator commuted;
  if (exact)
    SB_TRY(sb_factor_pressure_mass(arena, system, SB_OVER_VISCOSITY, &viscous_inverse));
  part->own = viscous_inverse;
  if (rest.count == 0)
    return SB_OK;
  SB_TRY(exact ? sb_factor_pressure_mass(arena, system, SB_UNWEIGHTED, &mass_inverse)
               : sb_scaled_operator(arena, 1 / sb_stress_factor(&d->settings), system->plain_q_fit,
                                    &mass_inverse));
  SB_TRY(create_product(arena, d, &rest, &n));
  SB_TRY(sb_commute(arena, part, n, mass_inverse, &commuted));
  return sb_sum_operator(arena, viscous_inverse, commuted, &part->own);
}

const sb_part_type sb_part_commutator = {.name = "commutator",
                                         .summary =
                                             "the mass matrix, with a term for reaction and "
                                             "convection; its block solves the Poisson problems",
                                         .role = SB_PRESSURE_PLACE,
                                         .traits = SB_APPROXIMATE,
                                         .arguments = {{"BLOCK", SB_BLOCK}},
                                         .setup = set_up};
