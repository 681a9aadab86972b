#include "core/operators/matrix_free.h"

#include "core/operators/sweep.h"

/* f·v dx = sgn(det DF) (DFᵀf)·v̂ dξ */
static void pull_back(const void *context, const sb_sweep *sweep, sb_index line, double *values) {
  const sb_patch *patch = context;
  const sb_problem *problem = patch->settings.problem;
  sb_batch batch;
  for (batch.first = batch.count = 0; sb_sweep_batch(sweep, patch, line, &batch);)
    for (int i = 0; i < batch.count; i++) {
      const sb_map_point *point = &batch.point[i];
      double f[SB_MAX_DIM] = {0};
      if (batch.weight[i] > 0)
        problem->force(problem, point->x, patch->settings.nu * batch.relative_nu[i], f);
      for (int c = 0; c < patch->space.dim; c++)
        values[(size_t)c * sweep->length + batch.first + i] =
            copysign(batch.weight[i], point->determinant) *
            (f[0] * point->jacobian[0][c] + f[1] * point->jacobian[1][c] +
             f[2] * point->jacobian[2][c]);
    }
}

sb_status sb_add_force(sb_arena *arena, const sb_discretization *discretization, double *load) {
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  for (int p = 0; p < discretization->patch_count && discretization->settings.problem->force; p++) {
    const sb_patch *patch = &discretization->patches[p];
    sb_sweep sweep;
    double *own = load;
    if (patch->velocity.to)
      SB_ALLOC(scratch, own, patch->space.n_u);
    SB_TRY(sb_sweep_create(scratch, &patch->space, sb_velocity_fields(&patch->space), 1,
                           SB_INTERIOR, &sweep));
    sb_sweep_apply(&sweep, pull_back, patch, NULL, own);
    if (patch->velocity.to)
      sb_scatter(patch->velocity, own, load);
    sb_arena_free(scratch);
  }
  return SB_OK;
}
