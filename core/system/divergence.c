#include "core/system/divergence.h"

#include "core/linalg/cholesky.h"
#include "core/linalg/product.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/operators/complex.h"

sb_status sb_pressure_mass(sb_arena *arena, const sb_system *system, sb_mass_weight weight,
                           sb_csr *mass) {
  SB_TRY(sb_csr_copy_values(arena, &system->blocks.q, mass));
  sb_scale(sb_csr_entries(mass),
           pow(sb_stress_factor(&system->discretization->settings), weight + 1), mass->value,
           mass->value);
  return SB_OK;
}

sb_status sb_divergence_tools_create(sb_arena *arena, const sb_system *system,
                                     sb_divergence_tools *tools) {
  sb_arena *scratch = NULL;
  sb_csr transpose;
  sb_csr mass;
  sb_index *order = NULL;
  SB_TRY(sb_divergence_matrix(arena, &system->discretization->space, &tools->matrix));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_transpose(scratch, &tools->matrix, &transpose));
  SB_TRY(sb_sliced_operator(arena, &tools->matrix, &tools->forward));
  SB_TRY(sb_sliced_operator(arena, &transpose, &tools->transpose));
  SB_TRY(sb_pressure_mass(scratch, system, SB_UNWEIGHTED, &mass));
  SB_TRY(sb_system_order(scratch, system, SB_PRESSURE_BLOCK, &order));
  SB_TRY(sb_cholesky_operator(arena, &mass, order, &tools->mass_inverse));
  sb_arena_free(scratch);
  return SB_OK;
}

static void add_point(const sb_element *element, double *diagonal) {
  const sb_point *point = &element->point;
  for (int c = 0; c < element->discretization->space.dim; c++) {
    const sb_local_field *local = &element->velocity[c];
    const double *direction = point->piola.mode[c][0].value;
    const double weight =
        point->weight * sqrt(element->discretization->settings.nu) *
        (direction[0] * direction[0] + direction[1] * direction[1] + direction[2] * direction[2]);
    for (int a = 0; a < local->count; a++) {
      sb_index index[SB_MAX_DIM];
      sb_element_index(element, local, a, index);
      const sb_index unknown = sb_field_unknown(local->field, index);
      const double shape = element->shape[0][local->offset + a];
      if (unknown >= 0)
        diagonal[unknown] += weight * shape * shape;
    }
  }
}

sb_status sb_velocity_mass_diagonal(sb_arena *arena, const sb_discretization *discretization,
                                    double **diagonal) {
  sb_element element;
  SB_ALLOC(arena, *diagonal, discretization->space.n_u);
  SB_TRY(sb_element_create(arena, discretization, &element));
  for (sb_index number = 0; number < sb_element_count(&discretization->space); number++) {
    sb_index position[SB_MAX_DIM];
    sb_element_position(&discretization->space, number, position);
    sb_element_move(&element, position, SB_INTERIOR);
    for (int q = 0; q < element.points; q++) {
      sb_element_visit(&element, q);
      add_point(&element, *diagonal);
    }
  }
  return SB_OK;
}
