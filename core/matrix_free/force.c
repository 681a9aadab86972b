#include "core/matrix_free/matrix_free.h"

#include "core/quadrature/sweep.h"

/* f·v dx = (DFᵀf)·v̂ dx / det DF */
static void pull_back(const void *context, const sb_sweep *sweep, sb_index line, double *values) {
  const sb_patch *patch = context;
  const sb_problem *problem = patch->settings.problem;
  const int dim = SB_MIN(patch->space.dim, SB_MAX_DIM);
  sb_batch batch;
  for (batch.first = batch.vectors = 0; sb_sweep_batch(sweep, patch, line, &batch);)
    for (int v = 0; v < batch.vectors; v++) {
      const sb_map_lanes *points = &batch.points[v];
      sb_lanes forces[SB_MAX_DIM];
      for (int lane = 0; lane < SB_LANES; lane++) {
        double x[SB_MAX_DIM];
        double f[SB_MAX_DIM] = {0};
        sb_lane_position(dim, points, lane, x);
        if (batch.measure[v][lane] != 0)
          problem->force(problem, x, patch->settings.nu * batch.relative_nu[v][lane], f);
        for (int i = 0; i < SB_MAX_DIM; i++)
          forces[i][lane] = f[i];
      }
      const sb_lanes weight = batch.measure[v] / points->determinant;
      for (int c = 0; c < dim; c++) {
        sb_lanes sum = {0};
        for (int i = 0; i < dim; i++)
          sum += forces[i] * points->jacobian[i][c];
        SB_WRITE(values + (size_t)c * sweep->length + batch.first + (size_t)v * SB_LANES) =
            weight * sum;
      }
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
