/* The constant pressure, and the rigid motions that multigrid should keep on its coarse grids. */
#include "harness/petsc/system.h"

enum { MAX_MOTIONS = 6, KERNEL_ITERATIONS = 10000 };
static const double kernel_tolerance = 1e-16;

static sb_status fill_weights(const distributed_system *s) {
  const sb_space *part = own_part(&s->layout);
  double *weights = NULL;
  PETSC_TRY(VecGetArray(s->weights, &weights));
  for (sb_index i = 0; i < part->n_p; i++)
    weights[part->n_u + i] = sb_pressure_integral(part, i);
  return petsc_status(VecRestoreArray(s->weights, &weights));
}

/* Q⁻¹w */
static sb_status find_kernel(sb_arena *arena, distributed_system *s) {
  KSP *solver = NULL;
  PC pc = NULL;
  Vec parts[2] = {NULL, NULL};
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  solver = sb_arena_allocate(arena, 1, sizeof(KSP));
  SB_TRY(solver ? own_object(arena, solver) : SB_NO_MEMORY);
  PETSC_TRY(KSPCreate(PETSC_COMM_WORLD, solver));
  PETSC_TRY(KSPSetOptionsPrefix(*solver, "kernel_"));
  PETSC_TRY(KSPSetOperators(*solver, s->q, s->q));
  PETSC_TRY(KSPSetType(*solver, KSPCG));
  PETSC_TRY(KSPGetPC(*solver, &pc));
  PETSC_TRY(PCSetType(pc, PCASM));
  PETSC_TRY(PCASMSetType(pc, PC_ASM_BASIC));
  PETSC_TRY(KSPSetTolerances(*solver, kernel_tolerance, 0, PETSC_DEFAULT, KERNEL_ITERATIONS));
  PETSC_TRY(VecGetSubVector(s->weights, s->fields[1], &parts[0]));
  PETSC_TRY(VecGetSubVector(s->kernel, s->fields[1], &parts[1]));
  PETSC_TRY(KSPSolve(*solver, parts[0], parts[1]));
  PETSC_TRY(VecRestoreSubVector(s->kernel, s->fields[1], &parts[1]));
  PETSC_TRY(VecRestoreSubVector(s->weights, s->fields[1], &parts[0]));
  PETSC_TRY(KSPGetConvergedReason(*solver, &reason));
  PETSC_TRY(KSPDestroy(solver));
  if (reason < 0)
    return SB_FAIL(SB_NOT_CONVERGED, "the constant pressure was not found: %s",
                   KSPConvergedReasons[reason]);
  return petsc_status(VecNormalize(s->kernel, NULL));
}

/* The parametric form det DF · DF⁻¹u of a translation or a rotation, at the function's Greville
 * point. */
static double motion_coefficient(const distributed_system *s, int motion, int c,
                                 sb_index position) {
  const sb_space *part = own_part(&s->layout);
  const sb_field *field = &part->velocity[c];
  sb_index index[SB_MAX_DIM];
  double xi[SB_MAX_DIM] = {0};
  double u[SB_MAX_DIM] = {0};
  sb_map_point point;
  SB_ASSUME(part->dim <= SB_MAX_DIM);
  sb_field_index(field, position, index);
  for (int d = 0; d < part->dim; d++)
    xi[d] = sb_bspline_greville(&part->axis[d].basis[field->basis[d]], index[d]);
  sb_map_evaluate(&s->discretization->settings.problem->map, xi, &point);
  if (motion < part->dim)
    u[motion] = 1;
  else {
    const int from = motion - part->dim;
    const int to = (from + 1) % part->dim;
    u[from] = -point.x[to];
    u[to] = point.x[from];
  }
  const double value =
      point.determinant *
      (point.inverse[c][0] * u[0] + point.inverse[c][1] * u[1] + point.inverse[c][2] * u[2]);
  return isfinite(value) ? value : 0;
}

static sb_status create_motion(const distributed_system *s, int motion, Vec *motions) {
  const sb_space *part = own_part(&s->layout);
  double *values = NULL;
  PETSC_TRY(MatCreateVecs(s->blocks[0][0], &motions[motion], NULL));
  PETSC_TRY(VecGetArray(motions[motion], &values));
  for (int c = 0; c < part->dim; c++)
    for (sb_index i = 0; i < part->velocity[c].count; i++)
      values[part->velocity[c].offset + i] = motion_coefficient(s, motion, c, i);
  PETSC_TRY(VecRestoreArray(motions[motion], &values));
  for (int earlier = 0; earlier < motion; earlier++) {
    double overlap = 0;
    PETSC_TRY(VecDot(motions[motion], motions[earlier], &overlap));
    PETSC_TRY(VecAXPY(motions[motion], -overlap, motions[earlier]));
  }
  return petsc_status(VecNormalize(motions[motion], NULL));
}

sb_status attach_null_spaces(sb_arena *arena, distributed_system *system) {
  distributed_system *s = system;
  const int count = s->layout.space->dim == 2 ? 3 : MAX_MOTIONS;
  Vec *motions = sb_arena_allocate(arena, MAX_MOTIONS, sizeof(Vec));
  PETSC_TRY(VecDuplicate(s->rhs, &s->weights));
  PETSC_TRY(VecDuplicate(s->rhs, &s->kernel));
  SB_TRY(fill_weights(s));
  SB_TRY(find_kernel(arena, s));
  PETSC_TRY(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, 1, &s->kernel, &s->null_space));
  for (int motion = 0; motion < count; motion++) {
    SB_TRY(motions ? own_object(arena, &motions[motion]) : SB_NO_MEMORY);
    SB_TRY(create_motion(s, motion, motions));
  }
  PETSC_TRY(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, count, motions, &s->rigid_motions));
  PETSC_TRY(MatSetNearNullSpace(s->blocks[0][0], s->rigid_motions));
  return petsc_status(MatSetNullSpace(s->saddle, s->null_space));
}
