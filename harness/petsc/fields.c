#include "harness/petsc/fields.h"

/* In the whole vector a rank's pressures follow its velocities. */
static PetscInt place_in_vector(const layout *l, int f, const sb_index index[SB_MAX_DIM]) {
  const int last = l->space->dim - 1;
  SB_ASSUME(last > 0 && last < SB_MAX_DIM);
  const int rank = l->owner[index[last]];
  const sb_space *part = &l->parts[rank];
  const PetscInt first =
      l->first_velocity[rank] +
      (PetscInt)l->first_layer[rank] * (l->space->n_p / l->space->pressure.size[last]);
  return first + (f <= last ? sb_field_unknown(&part->velocity[f], index)
                            : part->n_u + sb_field_unknown(&part->pressure, index));
}

typedef struct {
  IS wanted;
  Vec copy;
  VecScatter scatter;
} exchange;

sb_status fetch_layers(sb_arena *arena, const distributed_system *system, Vec solution,
                       sb_index begin, sb_index end, double **coefficients) {
  const sb_space *space = system->layout.space;
  const sb_space part = sb_space_layers(space, begin, end);
  PetscInt *from = NULL;
  sb_index *to = NULL;
  exchange *e = NULL;
  PetscInt count = 0;
  SB_ALLOC(arena, from, part.n_u + part.n_p);
  SB_ALLOC(arena, to, part.n_u + part.n_p);
  SB_ALLOC(arena, *coefficients, space->n_u + space->n_p);
  for (int f = 0; f <= space->dim; f++) {
    const sb_field *field = f < space->dim ? &part.velocity[f] : &part.pressure;
    for (sb_index i = 0; i < field->count; i++, count++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(field, i, index);
      from[count] = place_in_vector(&system->layout, f, index);
      to[count] = f < space->dim ? sb_field_unknown(&space->velocity[f], index)
                                 : space->n_u + sb_field_unknown(&space->pressure, index);
    }
  }
  SB_ALLOC(arena, e, 1);
  SB_TRY(own_object(arena, &e->wanted));
  SB_TRY(own_object(arena, &e->copy));
  SB_TRY(own_object(arena, &e->scatter));
  PETSC_TRY(ISCreateGeneral(PETSC_COMM_SELF, count, from, PETSC_USE_POINTER, &e->wanted));
  PETSC_TRY(VecCreateSeq(PETSC_COMM_SELF, count, &e->copy));
  PETSC_TRY(VecScatterCreate(solution, e->wanted, e->copy, NULL, &e->scatter));
  PETSC_TRY(VecScatterBegin(e->scatter, solution, e->copy, INSERT_VALUES, SCATTER_FORWARD));
  PETSC_TRY(VecScatterEnd(e->scatter, solution, e->copy, INSERT_VALUES, SCATTER_FORWARD));
  const double *values = NULL;
  PETSC_TRY(VecGetArrayRead(e->copy, &values));
  for (PetscInt i = 0; i < count; i++)
    (*coefficients)[to[i]] = values[i];
  return petsc_status(VecRestoreArrayRead(e->copy, &values));
}

static sb_status combine(double *sums, int count, double *largest) {
  const bool done =
      MPI_Allreduce(MPI_IN_PLACE, sums, count, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD) ==
          MPI_SUCCESS &&
      MPI_Allreduce(MPI_IN_PLACE, largest, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD) == MPI_SUCCESS;
  return done ? SB_OK : SB_FAIL(SB_LIBRARY_ERROR, "MPI failed in a sum over the ranks");
}

sb_status measure_distributed(sb_arena *arena, const distributed_system *system, Vec solution,
                              sb_norms *norms) {
  const layout *l = &system->layout;
  const sb_axis *axis = &l->space->axis[l->space->dim - 1];
  const sb_share share = {(sb_index)((int64_t)axis->elements * l->rank / l->ranks),
                          (sb_index)((int64_t)axis->elements * (l->rank + 1) / l->ranks), combine};
  const bool any = share.end > share.first;
  double *coefficients = NULL;
  SB_TRY(fetch_layers(arena, system, solution, any ? axis->gauss[share.first].first : 0,
                      any ? axis->gauss[share.end - 1].first + l->space->degree + 2 : 0,
                      &coefficients));
  return sb_measure_share(arena, system->discretization, coefficients, &share, norms);
}
