#include "harness/petsc/system.h"

#include "core/assembly/pattern.h"
#include "core/base/resources.h"
#include "core/linalg/vector.h"

/* PETSc copies the rows. With `l`, the columns are velocities. */
static sb_status to_petsc(sb_arena *arena, const sb_csr *rows, const layout *l,
                          PetscInt own_columns, Mat *matrix) {
  PetscInt *start = NULL;
  PetscInt *column = NULL;
  SB_ALLOC(arena, start, rows->rows + 1);
  SB_ALLOC(arena, column, sb_csr_entries(rows));
  for (sb_index row = 0; row < rows->rows; row++) {
    start[row + 1] = rows->start[row + 1];
    bool ascending = true;
    for (PetscInt e = start[row]; e < start[row + 1]; e++) {
      column[e] = l && l->ranks > 1 ? velocity_number(l, rows->column[e]) : rows->column[e];
      ascending = ascending && (e == start[row] || column[e] > column[e - 1]);
    }
    if (!ascending)
      PETSC_TRY(PetscSortIntWithScalarArray(start[row + 1] - start[row], column + start[row],
                                            rows->value + start[row]));
  }
  PETSC_TRY(MatCreate(PETSC_COMM_WORLD, matrix));
  PETSC_TRY(MatSetSizes(*matrix, rows->rows, own_columns, PETSC_DETERMINE, rows->columns));
  PETSC_TRY(MatSetType(*matrix, MATAIJ));
  PETSC_TRY(MatSeqAIJSetPreallocationCSR(*matrix, start, column, rows->value));
  return petsc_status(MatMPIAIJSetPreallocationCSR(*matrix, start, column, rows->value));
}

static sb_status assemble_own_rows(sb_arena *arena, const distributed_system *system,
                                   sb_blocks *blocks) {
  const double bytes_per_entry = 28; /* the core's rows, and PETSc's copy */
  const sb_space *space = &system->discretization->space;
  const sb_space *part = own_part(&system->layout);
  const int64_t entries =
      sb_pattern_entries(space, sb_velocity_fields(part), sb_velocity_fields(space)) +
      2 * sb_pattern_entries(space, sb_pressure_fields(part), sb_velocity_fields(space));
  SB_TRY(sb_memory_require(bytes_per_entry * (double)entries, "this rank's rows"));
  return sb_assemble_rows(arena, system->discretization, part, SB_ALL_TERMS, blocks);
}

/* PETSc's tests of pivots and norms are absolute, so it gets the system without units:
 * s [A/ν Bᵀ; B 0] [u; p/ν] = s [f/ν; g], with a power of two s near the volume of the domain. */
static void remove_units(const sb_settings *settings, const sb_blocks *rows) {
  const double s = exp2(round(log2(fabs(sb_map_volume_scale(&settings->problem->map)))));
  sb_scale(sb_csr_entries(&rows->a), s / settings->nu, rows->a.value, rows->a.value);
  sb_scale(sb_csr_entries(&rows->b), s, rows->b.value, rows->b.value);
  sb_scale(sb_csr_entries(&rows->q), s * settings->nu, rows->q.value, rows->q.value);
  sb_scale(rows->a.rows, s / settings->nu, rows->f, rows->f);
  sb_scale(rows->b.rows, s, rows->g, rows->g);
}

sb_status restore_units(const distributed_system *system, Vec solution) {
  const sb_space *part = own_part(&system->layout);
  double *values = NULL;
  PETSC_TRY(VecGetArray(solution, &values));
  sb_scale(part->n_p, system->discretization->settings.nu, values + part->n_u, values + part->n_u);
  return petsc_status(VecRestoreArray(solution, &values));
}

static sb_status create_blocks(sb_arena *scratch, const sb_blocks *rows, distributed_system *s) {
  const sb_space *part = own_part(&s->layout);
  SB_TRY(to_petsc(scratch, &rows->a, &s->layout, part->n_u, &s->blocks[0][0]));
  SB_TRY(to_petsc(scratch, &rows->b, &s->layout, part->n_u, &s->blocks[1][0]));
  SB_TRY(to_petsc(scratch, &rows->q, NULL, part->n_p, &s->q));
  PETSC_TRY(MatCreateAIJ(PETSC_COMM_WORLD, part->n_p, part->n_p, PETSC_DETERMINE, PETSC_DETERMINE,
                         1, NULL, 0, NULL, &s->blocks[1][1]));
  PetscInt first = 0;
  PETSC_TRY(MatGetOwnershipRange(s->q, &first, NULL));
  for (PetscInt row = first; row < first + part->n_p; row++)
    PETSC_TRY(MatSetValue(s->blocks[1][1], row, row, 0, INSERT_VALUES));
  PETSC_TRY(MatAssemblyBegin(s->blocks[1][1], MAT_FINAL_ASSEMBLY));
  PETSC_TRY(MatAssemblyEnd(s->blocks[1][1], MAT_FINAL_ASSEMBLY));
  PETSC_TRY(VecCreateMPI(PETSC_COMM_WORLD, part->n_u + part->n_p, PETSC_DETERMINE, &s->rhs));
  double *rhs = NULL;
  PETSC_TRY(VecGetArray(s->rhs, &rhs));
  memcpy(rhs, rows->f, (size_t)part->n_u * sizeof *rhs);
  memcpy(rhs + part->n_u, rows->g, (size_t)part->n_p * sizeof *rhs);
  return petsc_status(VecRestoreArray(s->rhs, &rhs));
}

sb_status distribute_system(sb_arena *arena, const sb_discretization *discretization,
                            distributed_system *system) {
  distributed_system *s = system;
  sb_arena *scratch = NULL;
  sb_blocks rows;
  *s = (distributed_system){discretization};
  void *const objects[] = {&s->blocks[0][0], &s->blocks[0][1], &s->blocks[1][0],
                           &s->blocks[1][1], &s->saddle,       &s->q,
                           &s->rhs,          &s->kernel,       &s->weights,
                           &s->null_space,   &s->rigid_motions};
  for (int i = 0; i < SB_COUNT(objects); i++)
    SB_TRY(own_object(arena, objects[i]));
  SB_TRY(layout_create(arena, &discretization->space, &s->layout));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(assemble_own_rows(scratch, s, &rows));
  remove_units(&discretization->settings, &rows);
  SB_TRY(create_blocks(scratch, &rows, s));
  sb_arena_free(scratch);
  PETSC_TRY(MatTranspose(s->blocks[1][0], MAT_INITIAL_MATRIX, &s->blocks[0][1]));
  PETSC_TRY(MatSetOption(s->blocks[0][0], MAT_SPD, PETSC_TRUE));
  PETSC_TRY(MatSetOption(s->q, MAT_SYMMETRIC, PETSC_TRUE));
  PETSC_TRY(MatCreateNest(PETSC_COMM_WORLD, 2, NULL, 2, NULL, &s->blocks[0][0], &s->saddle));
  PETSC_TRY(MatNestGetISs(s->saddle, s->fields, NULL));
  return attach_null_spaces(arena, s);
}
