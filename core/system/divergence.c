#include "core/system/divergence.h"

#include "core/discretization/de_rham.h"
#include "core/linalg/cholesky.h"
#include "core/linalg/product.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"

sb_status sb_pressure_mass(sb_arena *arena, const sb_system *system, sb_mass_weight weight,
                           sb_csr *mass) {
  const sb_discretization *d = system->discretization;
  const double stress = sb_stress_factor(&d->settings);
  const double scale[SB_MASS_WEIGHT_COUNT] = {[SB_UNWEIGHTED] = stress,
                                              [SB_OVER_VISCOSITY] = 1,
                                              [SB_OVER_PLAIN_NU] = 1,
                                              [SB_TIMES_VISCOSITY] = stress * stress};
  if (sb_viscosity_varies(&d->settings) || !system->blocks.q.start)
    return sb_assemble_mass(arena, d, weight, mass);
  SB_TRY(sb_csr_copy_values(arena, &system->blocks.q, mass));
  sb_scale(sb_csr_entries(mass), scale[weight], mass->value, mass->value);
  return SB_OK;
}

sb_status sb_factor_pressure_mass(sb_arena *arena, const sb_system *system, sb_mass_weight weight,
                                  sb_operator *inverse) {
  sb_arena *scratch = NULL;
  sb_csr mass;
  sb_index *order = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_pressure_mass(scratch, system, weight, &mass));
  SB_TRY(sb_system_order(scratch, system, SB_PRESSURE_BLOCK, &order));
  SB_TRY(sb_cholesky_operator(arena, &mass, order, inverse));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_divergence_tools_create(sb_arena *arena, const sb_system *system,
                                     sb_divergence_tools *tools) {
  SB_TRY(sb_divergence_matrix(arena, system->discretization, &tools->matrix));
  SB_TRY(sb_sliced_pair(arena, &tools->matrix, &tools->forward, &tools->transpose));
  return sb_factor_pressure_mass(arena, system, SB_UNWEIGHTED, &tools->mass_inverse);
}

sb_status sb_poisson_matrix(sb_arena *arena, const sb_csr *difference, const double *weights,
                            sb_ranges closed, sb_csr *matrix) {
  sb_arena *scratch = NULL;
  sb_csr transpose;
  sb_csr diagonal;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_transpose(scratch, difference, &transpose));
  SB_TRY(sb_csr_diagonal(scratch, transpose.rows, weights, &diagonal));
  SB_TRY(sb_csr_sandwich(arena, &transpose, &diagonal, matrix));
  sb_arena_free(scratch);
  for (int i = 0; i < closed.count; i++)
    *sb_csr_find(matrix, closed.at[i].end - 1, closed.at[i].end - 1) *= 2;
  return SB_OK;
}
