/* The constant pressures, and the rigid motions that multigrid should keep on its coarse grids. */
#include "harness/petsc/system.h"

#include "core/problems/rigid.h"

enum { KERNEL_ITERATIONS = 10000 };
static const double kernel_tolerance = 1e-16;

static sb_status fill_weights(const distributed_system *s, const double *all, sb_range piece,
                              Vec vector) {
  double *weights = NULL;
  PETSC_TRY(VecGetArray(vector, &weights));
  for (sb_index i = piece.begin; i < piece.end; i++)
    if (own_place(&s->layout, SB_PRESSURES, i) >= 0)
      weights[own_count(&s->layout, SB_VELOCITIES) + own_place(&s->layout, SB_PRESSURES, i)] =
          all[i];
  return petsc_status(VecRestoreArray(vector, &weights));
}

/* Q⁻¹w */
static sb_status find_kernel(sb_arena *arena, const distributed_system *s, Vec weights,
                             Vec kernel) {
  Mat mass = s->plain_q ? s->plain_q : s->q;
  KSP *solver = NULL;
  PC pc = NULL;
  Vec parts[2] = {NULL, NULL};
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  solver = sb_arena_allocate(arena, 1, sizeof(KSP));
  SB_TRY(solver ? own_object(arena, solver) : SB_NO_MEMORY);
  PETSC_TRY(KSPCreate(PETSC_COMM_WORLD, solver));
  PETSC_TRY(KSPSetOptionsPrefix(*solver, "kernel_"));
  PETSC_TRY(KSPSetOperators(*solver, mass, mass));
  PETSC_TRY(KSPSetType(*solver, KSPCG));
  PETSC_TRY(KSPGetPC(*solver, &pc));
  PETSC_TRY(PCSetType(pc, PCASM));
  PETSC_TRY(PCASMSetType(pc, PC_ASM_BASIC));
  PETSC_TRY(KSPSetTolerances(*solver, kernel_tolerance, 0, PETSC_DEFAULT, KERNEL_ITERATIONS));
  PETSC_TRY(VecGetSubVector(weights, s->fields[1], &parts[0]));
  PETSC_TRY(VecGetSubVector(kernel, s->fields[1], &parts[1]));
  PETSC_TRY(KSPSolve(*solver, parts[0], parts[1]));
  PETSC_TRY(VecRestoreSubVector(kernel, s->fields[1], &parts[1]));
  PETSC_TRY(VecRestoreSubVector(weights, s->fields[1], &parts[0]));
  PETSC_TRY(KSPGetConvergedReason(*solver, &reason));
  PETSC_TRY(KSPDestroy(solver));
  if (reason < 0)
    return SB_FAIL(SB_NOT_CONVERGED, "the constant pressure was not found: %s",
                   KSPConvergedReasons[reason]);
  return petsc_status(VecNormalize(kernel, NULL));
}

/* The parametric form det DF · DF⁻¹u of a translation or a rotation, at the function's Greville
 * point. */
static double motion_coefficient(const sb_patch *patch, int motion, int c,
                                 const sb_index index[SB_MAX_DIM]) {
  const sb_space *space = &patch->space;
  double xi[SB_MAX_DIM] = {0};
  double u[SB_MAX_DIM];
  sb_map_point point;
  SB_ASSUME(space->dim <= SB_MAX_DIM);
  for (int d = 0; d < space->dim; d++)
    xi[d] = sb_bspline_greville(&space->axis[d].basis[space->velocity[c].basis[d]], index[d]);
  sb_map_evaluate(&patch->shape->map, xi, &point);
  sb_rigid_motion(space->dim, motion, point.x, u);
  const double value =
      point.determinant *
      (point.inverse[c][0] * u[0] + point.inverse[c][1] * u[1] + point.inverse[c][2] * u[2]);
  return isfinite(value) ? value : 0;
}

static sb_status create_motion(const distributed_system *s, int motion, Vec *motions) {
  const sb_discretization *d = s->discretization;
  double *values = NULL;
  PETSC_TRY(MatCreateVecs(s->blocks[0][0], &motions[motion], NULL));
  PETSC_TRY(VecGetArray(motions[motion], &values));
  for (const sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++)
    for (int c = 0; c < d->dim; c++)
      for (sb_index i = 0; i < patch->space.velocity[c].count; i++) {
        const sb_link link = sb_link_at(patch->velocity, patch->space.velocity[c].offset + i);
        const sb_index place = own_place(&s->layout, SB_VELOCITIES, sb_link_target(link));
        sb_index index[SB_MAX_DIM];
        if (place < 0)
          continue;
        sb_field_index(&patch->space.velocity[c], i, index);
        values[place] = sb_link_sign(link) * motion_coefficient(patch, motion, c, index);
      }
  PETSC_TRY(VecRestoreArray(motions[motion], &values));
  for (int earlier = 0; earlier < motion; earlier++) {
    double overlap = 0;
    PETSC_TRY(VecDot(motions[motion], motions[earlier], &overlap));
    PETSC_TRY(VecAXPY(motions[motion], -overlap, motions[earlier]));
  }
  return petsc_status(VecNormalize(motions[motion], NULL));
}

static sb_status create_kernels(sb_arena *arena, distributed_system *s) {
  const sb_ranges closed = s->discretization->closed;
  double *all = NULL;
  s->kernels = sb_arena_allocate(arena, (size_t)2 * closed.count, sizeof(Vec));
  SB_TRY(s->kernels ? sb_pressure_weights(arena, s->discretization, &all) : SB_NO_MEMORY);
  s->weights = s->kernels + closed.count;
  for (int i = 0; i < 2 * closed.count; i++) {
    SB_TRY(own_object(arena, &s->kernels[i]));
    PETSC_TRY(VecDuplicate(s->rhs, &s->kernels[i]));
  }
  for (int i = 0; i < closed.count; i++) {
    SB_TRY(fill_weights(s, all, closed.at[i], s->weights[i]));
    SB_TRY(find_kernel(arena, s, s->weights[i], s->kernels[i]));
  }
  return petsc_status(
      MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, closed.count, s->kernels, &s->null_space));
}

sb_status attach_null_spaces(sb_arena *arena, distributed_system *system) {
  distributed_system *s = system;
  const int count = sb_motion_count(s->discretization->dim);
  Vec *motions = sb_arena_allocate(arena, SB_MAX_MOTIONS, sizeof(Vec));
  if (s->discretization->closed.count > 0)
    SB_TRY(create_kernels(arena, s));
  for (int motion = 0; motion < count; motion++) {
    SB_TRY(motions ? own_object(arena, &motions[motion]) : SB_NO_MEMORY);
    SB_TRY(create_motion(s, motion, motions));
  }
  PETSC_TRY(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, count, motions, &s->rigid_motions));
  PETSC_TRY(MatSetNearNullSpace(s->blocks[0][0], s->rigid_motions));
  return petsc_status(MatSetNullSpace(s->saddle, s->null_space));
}
