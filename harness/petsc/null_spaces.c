/* The constant pressures, and the rigid motions that multigrid should keep on its coarse grids. */
#include "harness/petsc/system.h"

#include "core/problems/rigid.h"
#include "harness/petsc/team.h"

/* w_i = ∫ φ_i on one piece. */
static sb_status fill_weights(const layout *l, const own_function *pressures, int piece,
                              Vec vector) {
  double *values = NULL;
  PETSC_TRY(VecGetArray(vector, &values));
  double *weights = values + own_count(l, SB_VELOCITIES);
  for (sb_index row = 0; row < own_count(l, SB_PRESSURES); row++) {
    const sb_patch *patch = &l->outline.patches[pressures[row].patch];
    if (patch->shape->piece == piece)
      weights[row] =
          sb_handedness(patch) * sb_pressure_integral(&patch->space, pressures[row].index);
  }
  return petsc_status(VecRestoreArray(vector, &values));
}

/* Q⁻¹w */
static sb_status find_kernel(sb_arena *arena, const distributed_system *s, Vec weights,
                             Vec kernel) {
  Vec parts[2] = {NULL, NULL};
  PETSC_TRY(VecGetSubVector(weights, s->fields[1], &parts[0]));
  PETSC_TRY(VecGetSubVector(kernel, s->fields[1], &parts[1]));
  SB_TRY(solve_with_mass(arena, s->plain_q ? s->plain_q : s->q, parts[0], parts[1]));
  PETSC_TRY(VecRestoreSubVector(kernel, s->fields[1], &parts[1]));
  PETSC_TRY(VecRestoreSubVector(weights, s->fields[1], &parts[0]));
  return petsc_status(VecNormalize(kernel, NULL));
}

PetscInt last_pressure_of(const layout *l, int piece) {
  int p = l->outline.patch_count - 1;
  while (l->outline.patches[p].shape->piece != piece)
    p--;
  const sb_patch *patch = &l->outline.patches[p];
  const sb_index *size = patch->space.pressure.size;
  const sb_index last[SB_MAX_DIM] = {size[0] - 1, size[1] - 1, size[2] - 1};
  if (!l->own.share)
    return l->own.n_u + l->own.patches[p].first_pressure + patch->space.n_p - 1;
  return place_in_vector(l, SB_PRESSURES,
                         sb_partition_unknown(&l->partition, p, l->outline.dim, last).number);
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

static sb_status create_motion(const distributed_system *s, const own_function *velocities,
                               int motion, Vec *motions) {
  double *values = NULL;
  PETSC_TRY(MatCreateVecs(s->blocks[0][0], &motions[motion], NULL));
  PETSC_TRY(VecGetArray(motions[motion], &values));
  for (sb_index row = 0; row < own_count(s->layout, SB_VELOCITIES); row++) {
    const own_function *f = &velocities[row];
    values[row] = f->sign * motion_coefficient(&s->layout->outline.patches[f->patch], motion,
                                               f->field, f->index);
  }
  PETSC_TRY(VecRestoreArray(motions[motion], &values));
  for (int earlier = 0; earlier < motion; earlier++) {
    double overlap = 0;
    PETSC_TRY(VecDot(motions[motion], motions[earlier], &overlap));
    PETSC_TRY(VecAXPY(motions[motion], -overlap, motions[earlier]));
  }
  return petsc_status(VecNormalize(motions[motion], NULL));
}

static sb_status create_kernels(sb_arena *arena, sb_arena *scratch, distributed_system *s) {
  const sb_domain *domain = sb_domain_of(&s->layout->outline);
  const int count = s->closed_pieces;
  own_function *pressures = NULL;
  s->kernels = sb_arena_allocate(arena, (size_t)2 * count, sizeof(Vec));
  if (!s->kernels)
    return SB_NO_MEMORY;
  s->weights = s->kernels + count;
  for (int i = 0; i < 2 * count; i++) {
    SB_TRY(own_object(arena, &s->kernels[i]));
    PETSC_TRY(VecDuplicate(s->rhs, &s->kernels[i]));
  }
  SB_TRY(list_own_functions(scratch, s->layout, SB_PRESSURES, &pressures));
  for (int piece = 0, i = 0; piece < domain->pieces; piece++) {
    if (!sb_piece_is_closed(domain, piece))
      continue;
    SB_TRY(fill_weights(s->layout, pressures, piece, s->weights[i]));
    SB_TRY(find_kernel(scratch, s, s->weights[i], s->kernels[i]));
    i++;
  }
  return petsc_status(
      MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, count, s->kernels, &s->null_space));
}

sb_status attach_null_spaces(sb_arena *arena, distributed_system *system) {
  distributed_system *s = system;
  const int count = sb_motion_count(s->layout->outline.dim);
  Vec *motions = sb_arena_allocate(arena, SB_MAX_MOTIONS, sizeof(Vec));
  sb_arena *scratch = NULL;
  own_function *velocities = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  if (s->closed_pieces > 0)
    SB_TRY(create_kernels(arena, scratch, s));
  SB_TRY(list_own_functions(scratch, s->layout, SB_VELOCITIES, &velocities));
  for (int motion = 0; motion < count; motion++) {
    SB_TRY(motions ? own_object(arena, &motions[motion]) : SB_NO_MEMORY);
    SB_TRY(create_motion(s, velocities, motion, motions));
  }
  sb_arena_free(scratch);
  PETSC_TRY(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, count, motions, &s->rigid_motions));
  PETSC_TRY(MatSetNearNullSpace(s->blocks[0][0], s->rigid_motions));
  return petsc_status(MatSetNullSpace(s->saddle, s->null_space));
}
