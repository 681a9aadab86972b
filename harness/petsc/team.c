#include "harness/petsc/team.h"

#include <limits.h>

enum { MASS_ITERATIONS = 10000 };
static const double mass_tolerance = 1e-16;

typedef struct {
  Mat matrix;
  Vec rhs, solution;
  KSP solver;
  IS places;
  VecScatter scatter;
} objects;

static sb_status create_objects(sb_arena *arena, objects **result) {
  objects *o = NULL;
  SB_ALLOC(arena, o, 1);
  void *const all[] = {&o->matrix, &o->rhs, &o->solution, &o->solver, &o->places, &o->scatter};
  for (int i = 0; i < SB_COUNT(all); i++)
    SB_TRY(own_object(arena, all[i]));
  *result = o;
  return SB_OK;
}

sb_status solve_with_mass(sb_arena *arena, Mat mass, Vec b, Vec x) {
  objects *o = NULL;
  PC pc = NULL;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  SB_TRY(create_objects(arena, &o));
  PETSC_TRY(KSPCreate(PETSC_COMM_WORLD, &o->solver));
  PETSC_TRY(KSPSetOptionsPrefix(o->solver, "kernel_"));
  PETSC_TRY(KSPSetOperators(o->solver, mass, mass));
  PETSC_TRY(KSPSetType(o->solver, KSPCG));
  PETSC_TRY(KSPGetPC(o->solver, &pc));
  PETSC_TRY(PCSetType(pc, PCASM));
  PETSC_TRY(PCASMSetType(pc, PC_ASM_BASIC));
  PETSC_TRY(KSPSetTolerances(o->solver, mass_tolerance, 0, PETSC_DEFAULT, MASS_ITERATIONS));
  PETSC_TRY(KSPSolve(o->solver, b, x));
  PETSC_TRY(KSPGetConvergedReason(o->solver, &reason));
  PETSC_TRY(KSPDestroy(&o->solver));
  return reason > 0 ? SB_OK
                    : SB_FAIL(SB_NOT_CONVERGED, "a solve with a mass matrix stopped with %s",
                              KSPConvergedReasons[reason]);
}

sb_status fetch_entries(sb_arena *arena, Vec from, sb_index count, const PetscInt *places,
                        double *values) {
  objects *o = NULL;
  SB_TRY(create_objects(arena, &o));
  PETSC_TRY(ISCreateGeneral(PETSC_COMM_SELF, count, places, PETSC_COPY_VALUES, &o->places));
  PETSC_TRY(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, count, values, &o->solution));
  PETSC_TRY(VecScatterCreate(from, o->places, o->solution, NULL, &o->scatter));
  PETSC_TRY(VecScatterBegin(o->scatter, from, o->solution, INSERT_VALUES, SCATTER_FORWARD));
  return petsc_status(VecScatterEnd(o->scatter, from, o->solution, INSERT_VALUES, SCATTER_FORWARD));
}

/* A rank that has failed meanwhile meets the others in agree(). MPI's own errors end the program.
 */
static sb_status reduce(sb_reduction how, size_t count, double *values) {
  SB_TRY(agree(SB_OK));
  (void)MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE,
                      how == SB_SUM ? MPI_SUM : MPI_MAX, PETSC_COMM_WORLD);
  return SB_OK;
}

static sb_status narrowed(sb_arena *arena, sb_index count, const int64_t *numbers,
                          PetscInt **result) {
  SB_ALLOC(arena, *result, count);
  for (sb_index i = 0; i < count; i++)
    (*result)[i] = (PetscInt)numbers[i];
  return SB_OK;
}

static sb_status sum_terms(sb_arena *arena, const sb_matrix_term *term, Mat *sum) {
  const sb_csr *own = &term->matrix;
  const sb_index entries = own->rows > 0 ? sb_csr_entries(own) : 0;
  PetscInt *rows = NULL;
  PetscInt *columns = NULL;
  SB_ALLOC(arena, rows, entries);
  SB_ALLOC(arena, columns, entries);
  for (sb_index row = 0; row < own->rows; row++)
    for (sb_index e = own->start[row]; e < own->start[row + 1]; e++) {
      rows[e] = (PetscInt)term->rows[row];
      columns[e] = (PetscInt)term->columns[own->column[e]];
    }
  SB_TRY(agree(SB_OK));
  PETSC_TRY(MatCreate(PETSC_COMM_WORLD, sum));
  PETSC_TRY(
      MatSetSizes(*sum, PETSC_DECIDE, PETSC_DECIDE, (PetscInt)term->size, (PetscInt)term->size));
  PETSC_TRY(MatSetType(*sum, MATAIJ));
  PETSC_TRY(MatSetPreallocationCOO(*sum, entries, rows, columns));
  PETSC_TRY(MatSetValuesCOO(*sum, own->value, INSERT_VALUES));
  return petsc_status(MatSetOption(*sum, MAT_SYMMETRIC, PETSC_TRUE));
}

static sb_status solve_in(sb_arena *arena, const sb_matrix_term *term, const double *rhs,
                          sb_entries wanted) {
  objects *o = NULL;
  PetscInt *rows = NULL;
  PetscInt *places = NULL;
  SB_TRY(create_objects(arena, &o));
  SB_TRY(narrowed(arena, term->matrix.rows, term->rows, &rows));
  SB_TRY(narrowed(arena, wanted.count, wanted.numbers, &places));
  SB_TRY(sum_terms(arena, term, &o->matrix));
  PETSC_TRY(MatCreateVecs(o->matrix, &o->solution, &o->rhs));
  PETSC_TRY(VecSetValues(o->rhs, term->matrix.rows, rows, rhs, ADD_VALUES));
  PETSC_TRY(VecAssemblyBegin(o->rhs));
  PETSC_TRY(VecAssemblyEnd(o->rhs));
  SB_TRY(solve_with_mass(arena, o->matrix, o->rhs, o->solution));
  return fetch_entries(arena, o->solution, wanted.count, places, wanted.values);
}

static sb_status solve(const sb_matrix_term *term, const double *rhs, sb_entries wanted) {
  sb_arena arena = {0};
  const sb_status status = solve_in(&arena, term, rhs, wanted);
  sb_arena_free(&arena);
  return status;
}

/* MUMPS counts all negative pivots only if it factors the last block itself: ICNTL(13). */
static sb_status count_negative_pivots(sb_arena *arena, const sb_matrix_term *term,
                                       PetscInt *count) {
  objects *o = NULL;
  PC pc = NULL;
  Mat factor = NULL;
  MatFactorError error = MAT_FACTOR_NOERROR;
  SB_TRY(create_objects(arena, &o));
  SB_TRY(sum_terms(arena, term, &o->matrix));
  PETSC_TRY(PetscOptionsInsertString(
      NULL, "-coercivity_mat_mumps_icntl_13 1 -coercivity_mat_mumps_icntl_14 200"));
  PETSC_TRY(KSPCreate(PETSC_COMM_WORLD, &o->solver));
  PETSC_TRY(KSPSetOptionsPrefix(o->solver, "coercivity_"));
  PETSC_TRY(KSPSetOperators(o->solver, o->matrix, o->matrix));
  PETSC_TRY(KSPGetPC(o->solver, &pc));
  PETSC_TRY(PCSetType(pc, PCCHOLESKY));
  PETSC_TRY(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  PETSC_TRY(PCSetUp(pc));
  PETSC_TRY(PCFactorGetMatrix(pc, &factor));
  PETSC_TRY(MatFactorGetError(factor, &error));
  if (error != MAT_FACTOR_NOERROR)
    return SB_FAIL(SB_LIBRARY_ERROR, "MUMPS could not factor A");
  return petsc_status(MatGetInertia(factor, count, NULL, NULL));
}

static sb_status test_definite(const sb_matrix_term *term) {
  sb_arena arena = {0};
  PetscInt negative = 0;
  const sb_status status = count_negative_pivots(&arena, term, &negative);
  sb_arena_free(&arena);
  return status == SB_OK && negative > 0 ? SB_FAIL(SB_NOT_DEFINITE, "A is not positive definite")
                                         : status;
}

const sb_team *team_of_ranks(void) {
  static sb_team team = {.index_bits = CHAR_BIT * sizeof(PetscInt),
                         .reduce = reduce,
                         .solve = solve,
                         .test_definite = test_definite};
  team.part = own_rank();
  team.parts = rank_count();
  return team.parts > 1 ? &team : NULL;
}
