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
  sb_blocks blocks = system->blocks;
  if (d->settings.problem->viscosity && weight != SB_OVER_VISCOSITY)
    SB_TRY(sb_assemble(arena, d,
                       SB_COUPLING | (weight == SB_UNWEIGHTED ? SB_PLAIN_MASS : SB_VISCOUS_MASS),
                       &blocks));
  SB_TRY(sb_csr_copy_values(arena, &blocks.q, mass));
  sb_scale(sb_csr_entries(mass), pow(stress, weight + 1), mass->value, mass->value);
  return SB_OK;
}

sb_status sb_divergence_tools_create(sb_arena *arena, const sb_system *system,
                                     sb_divergence_tools *tools) {
  sb_arena *scratch = NULL;
  sb_csr mass;
  sb_index *order = NULL;
  SB_TRY(sb_divergence_matrix(arena, system->discretization, &tools->matrix));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_sliced_pair(arena, &tools->matrix, &tools->forward, &tools->transpose));
  SB_TRY(sb_pressure_mass(scratch, system, SB_UNWEIGHTED, &mass));
  SB_TRY(sb_system_order(scratch, system, SB_PRESSURE_BLOCK, &order));
  SB_TRY(sb_cholesky_operator(arena, &mass, order, &tools->mass_inverse));
  sb_arena_free(scratch);
  return SB_OK;
}

static void add_point(const sb_element *element, double *diagonal) {
  const sb_point *point = &element->point;
  for (int c = 0; c < element->patch->space.dim; c++) {
    const sb_local_field *local = &element->velocity[c];
    const double *direction = point->piola.mode[c][0].value;
    const double weight =
        point->weight * sqrt(element->patch->settings.nu * point->relative_nu) *
        (direction[0] * direction[0] + direction[1] * direction[1] + direction[2] * direction[2]);
    for (int a = 0; a < local->count; a++) {
      sb_index index[SB_MAX_DIM];
      sb_element_index(element, local, a, index);
      const sb_index unknown = sb_link_target(sb_velocity_link(element->patch, c, index));
      const double shape = element->shape[0][local->offset + a];
      if (unknown >= 0)
        diagonal[unknown] += weight * shape * shape;
    }
  }
}

sb_status sb_velocity_mass_diagonal(sb_arena *arena, const sb_discretization *discretization,
                                    double **diagonal) {
  sb_element element;
  SB_ALLOC(arena, *diagonal, discretization->n_u);
  SB_TRY(sb_element_create(arena, discretization->patches, &element));
  for (int p = 0; p < discretization->patch_count; p++) {
    const sb_space *space = &discretization->patches[p].space;
    sb_element_use(&element, &discretization->patches[p]);
    for (sb_index number = 0; number < sb_element_count(space); number++) {
      sb_index position[SB_MAX_DIM];
      sb_element_position(space, number, position);
      sb_element_move(&element, position, SB_INTERIOR);
      for (int q = 0; q < element.points; q++) {
        sb_element_visit_fluid(&element, q);
        add_point(&element, *diagonal);
      }
    }
  }
  return SB_OK;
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
