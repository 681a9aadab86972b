#include "harness/petsc/fields.h"

#include "harness/petsc/team.h"

sb_status fetch_solution(sb_arena *arena, const layout *l, Vec solution, double **coefficients) {
  const sb_index n_u = l->own.n_u;
  const sb_index n_p = l->own.n_p;
  PetscInt *places = NULL;
  SB_ALLOC(arena, *coefficients, n_u + n_p);
  SB_ALLOC(arena, places, n_u + n_p);
  for (sb_index i = 0; i < n_u; i++)
    places[i] = place_in_vector(l, SB_VELOCITIES, number_in_block(l, SB_VELOCITIES, i));
  for (sb_index i = 0; i < n_p; i++)
    places[n_u + i] = place_in_vector(l, SB_PRESSURES, number_in_block(l, SB_PRESSURES, i));
  return fetch_entries(arena, solution, n_u + n_p, places, *coefficients);
}

sb_status place_solution(const layout *l, const double *coefficients, Vec solution) {
  PetscInt first = 0;
  PetscInt end = 0;
  double *values = NULL;
  PETSC_TRY(VecGetOwnershipRange(solution, &first, &end));
  PETSC_TRY(VecGetArray(solution, &values));
  for (sb_index i = 0; i < l->own.n_u + l->own.n_p; i++) {
    const bool is_velocity = i < l->own.n_u;
    const sb_unknown_kind kind = is_velocity ? SB_VELOCITIES : SB_PRESSURES;
    const PetscInt place =
        place_in_vector(l, kind, number_in_block(l, kind, is_velocity ? i : i - l->own.n_u));
    if (place >= first && place < end)
      values[place - first] = is_velocity ? coefficients[i] : coefficients[i] / l->own.typical_nu;
  }
  return petsc_status(VecRestoreArray(solution, &values));
}
