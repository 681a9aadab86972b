#include "harness/petsc/fields.h"

typedef struct {
  Vec copy;
  VecScatter scatter;
} exchange;

sb_status fetch_solution(sb_arena *arena, const distributed_system *system, Vec solution,
                         double **coefficients) {
  const sb_discretization *d = system->discretization;
  const double *values = NULL;
  exchange *e = NULL;
  SB_ALLOC(arena, *coefficients, d->n_u + d->n_p);
  SB_ALLOC(arena, e, 1);
  SB_TRY(own_object(arena, &e->copy));
  SB_TRY(own_object(arena, &e->scatter));
  PETSC_TRY(VecScatterCreateToAll(solution, &e->scatter, &e->copy));
  PETSC_TRY(VecScatterBegin(e->scatter, solution, e->copy, INSERT_VALUES, SCATTER_FORWARD));
  PETSC_TRY(VecScatterEnd(e->scatter, solution, e->copy, INSERT_VALUES, SCATTER_FORWARD));
  PETSC_TRY(VecGetArrayRead(e->copy, &values));
  for (sb_index i = 0; i < d->n_u + d->n_p; i++)
    (*coefficients)[i] =
        values[i < d->n_u ? place_in_vector(&system->layout, SB_VELOCITIES, i)
                          : place_in_vector(&system->layout, SB_PRESSURES, i - d->n_u)];
  return petsc_status(VecRestoreArrayRead(e->copy, &values));
}

static sb_status combine(double *sums, int count, double *largest) {
  const bool done =
      MPI_Allreduce(MPI_IN_PLACE, sums, count, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD) ==
          MPI_SUCCESS &&
      MPI_Allreduce(MPI_IN_PLACE, largest, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD) == MPI_SUCCESS;
  return done ? SB_OK : SB_FAIL(SB_LIBRARY_ERROR, "MPI failed in a sum over the ranks");
}

sb_status measure_distributed(sb_arena *arena, const distributed_system *system,
                              const double *coefficients, sb_norms *norms) {
  const sb_share share = {system->layout.rank, system->layout.ranks, combine};
  return sb_measure_share(arena, system->discretization, coefficients, &share, norms);
}
