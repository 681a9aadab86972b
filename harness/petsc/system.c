#include "harness/petsc/system.h"

#include "core/assembly/sizes.h"
#include "core/base/resources.h"
#include "core/discretization/pattern.h"
#include "core/linalg/vector.h"

static sb_status assemble_own_rows(sb_arena *arena, const layout *l, sb_blocks *blocks) {
  const double bytes_per_entry = 28; /* the core's rows, and PETSc's copy */
  const sb_sizes sizes = sb_assembly_sizes(&l->outline);
  SB_TRY(sb_memory_require(bytes_per_entry * (double)(sizes.nnz_a + 2 * sizes.nnz_b) /
                               l->partition.parts,
                           "this rank's rows"));
  return sb_assemble(arena, &l->own, NULL, blocks);
}

/* PETSc's tests of pivots and norms are absolute, so it gets the system without units:
 * s [A/ν Bᵀ; B 0] [u; p/ν] = s [f/ν; g], with a power of two s near the volume of a patch. */
static double unit_of_volume(const sb_discretization *d) {
  return exp2(round(log2(fabs(sb_map_volume_scale(&sb_domain_of(d)->shapes->map)))));
}

void remove_units_of_a(const sb_discretization *d, const sb_csr *a) {
  sb_scale(sb_csr_entries(a), unit_of_volume(d) / d->typical_nu, a->value, a->value);
}

static void remove_units(const sb_discretization *d, const sb_blocks *rows) {
  const double s = unit_of_volume(d);
  remove_units_of_a(d, &rows->a);
  sb_scale(sb_csr_entries(&rows->b), s, rows->b.value, rows->b.value);
  sb_scale(sb_csr_entries(&rows->q), s * d->typical_nu, rows->q.value, rows->q.value);
  sb_scale(rows->a.rows, s / d->typical_nu, rows->f, rows->f);
  sb_scale(rows->b.rows, s, rows->g, rows->g);
}

sb_status restore_units(const distributed_system *system, Vec solution) {
  double *values = NULL;
  PETSC_TRY(VecGetArray(solution, &values));
  double *pressure = values + own_count(system->layout, SB_VELOCITIES);
  sb_scale(own_count(system->layout, SB_PRESSURES), system->layout->own.typical_nu, pressure,
           pressure);
  return petsc_status(VecRestoreArray(solution, &values));
}

static sb_status create_blocks(sb_arena *scratch, const sb_blocks *rows, distributed_system *s) {
  const sb_index n_u = rows->a.rows;
  const sb_index n_p = rows->b.rows;
  SB_TRY(to_petsc(scratch, s->layout, &rows->a, SB_VELOCITIES, &s->blocks[0][0]));
  SB_TRY(to_petsc(scratch, s->layout, &rows->b, SB_VELOCITIES, &s->blocks[1][0]));
  SB_TRY(to_petsc(scratch, s->layout, &rows->q, SB_PRESSURES, &s->q));
  PETSC_TRY(MatCreateAIJ(PETSC_COMM_WORLD, n_p, n_p, PETSC_DETERMINE, PETSC_DETERMINE, 1, NULL, 0,
                         NULL, &s->blocks[1][1]));
  PetscInt first = 0;
  PETSC_TRY(MatGetOwnershipRange(s->q, &first, NULL));
  for (PetscInt row = first; row < first + n_p; row++)
    PETSC_TRY(MatSetValue(s->blocks[1][1], row, row, 0, INSERT_VALUES));
  PETSC_TRY(MatAssemblyBegin(s->blocks[1][1], MAT_FINAL_ASSEMBLY));
  PETSC_TRY(MatAssemblyEnd(s->blocks[1][1], MAT_FINAL_ASSEMBLY));
  PETSC_TRY(VecCreateMPI(PETSC_COMM_WORLD, n_u + n_p, PETSC_DETERMINE, &s->rhs));
  double *rhs = NULL;
  PETSC_TRY(VecGetArray(s->rhs, &rhs));
  memcpy(rhs, rows->f, (size_t)n_u * sizeof *rhs);
  memcpy(rhs + n_u, rows->g, (size_t)n_p * sizeof *rhs);
  return petsc_status(VecRestoreArray(s->rhs, &rhs));
}

sb_status distribute_system(sb_arena *arena, const layout *l, distributed_system *system) {
  distributed_system *s = system;
  sb_arena *scratch = NULL;
  sb_blocks rows;
  const sb_discretization *discretization = &l->own;
  *s = (distributed_system){l};
  for (int piece = 0; piece < sb_domain_of(discretization)->pieces; piece++)
    s->closed_pieces += sb_piece_is_closed(sb_domain_of(discretization), piece);
  void *const objects[] = {
      &s->blocks[0][0], &s->blocks[0][1], &s->blocks[1][0], &s->blocks[1][1], &s->saddle, &s->q,
      &s->plain_q,      &s->rhs,          &s->null_space,   &s->rigid_motions};
  for (int i = 0; i < SB_COUNT(objects); i++)
    SB_TRY(own_object(arena, objects[i]));
  const PetscBool symmetric = sb_is_symmetric(&discretization->momentum) ? PETSC_TRUE : PETSC_FALSE;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(assemble_own_rows(scratch, l, &rows));
  remove_units(discretization, &rows);
  SB_TRY(create_blocks(scratch, &rows, s));
  sb_arena_free(scratch);
  if (sb_viscosity_varies(&discretization->settings) && s->closed_pieces > 0) {
    SB_TRY(sb_assemble_mass(scratch, discretization, SB_OVER_PLAIN_NU, &rows.q));
    SB_TRY(to_petsc(scratch, l, &rows.q, SB_PRESSURES, &s->plain_q));
    sb_arena_free(scratch);
  }
  PETSC_TRY(MatTranspose(s->blocks[1][0], MAT_INITIAL_MATRIX, &s->blocks[0][1]));
  PETSC_TRY(MatSetOption(s->blocks[0][0], MAT_SPD, symmetric));
  PETSC_TRY(MatSetOption(s->q, MAT_SYMMETRIC, PETSC_TRUE));
  PETSC_TRY(MatCreateNest(PETSC_COMM_WORLD, 2, NULL, 2, NULL, &s->blocks[0][0], &s->saddle));
  PETSC_TRY(MatNestGetISs(s->saddle, s->fields, NULL));
  return attach_null_spaces(arena, s);
}
