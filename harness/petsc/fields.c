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
