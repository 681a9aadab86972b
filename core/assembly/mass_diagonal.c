/* The square of a tensor product is the tensor product of the squares, so the diagonal is a load on
 * a space of squared splines. */
#include "core/assembly/mass_diagonal.h"

#include "core/quadrature/line_basis.h"
#include "core/quadrature/points.h"

static sb_status square_splines(sb_arena *arena, sb_axis *axis) {
  const sb_axis_sample *plain = axis->gauss;
  SB_ALLOC(arena, axis->gauss, axis->elements);
  for (sb_index e = 0; e < axis->elements; e++) {
    sb_axis_sample *sample = &axis->gauss[e];
    *sample = plain[e];
    for (int basis = 0; basis < SB_BASIS_COUNT; basis++)
      for (int q = 0; q < sample->count; q++)
        for (int a = 0; a <= axis->basis[basis].degree; a++)
          sample->shape[basis][q][0][a] *= sample->shape[basis][q][0][a];
  }
  return SB_OK;
}

/* √ν |DF e_c|² dx / det² DF */
static void weigh(const void *context, const sb_lines *lines, sb_index line, double *values) {
  const int dim = SB_MIN(lines->space->dim, SB_MAX_DIM);
  sb_batch batch;
  sb_batch_start(context, lines, line, &batch);
  while (sb_batch_next(&batch))
    for (int v = 0; v < batch.vectors; v++) {
      const sb_map_lanes *map = &batch.map[v];
      sb_lanes weight = batch.measure[v] / (map->determinant * map->determinant);
      for (int lane = 0; lane < SB_LANES; lane++)
        weight[lane] *= sqrt(batch.coefficient[v][SB_VISCOSITY][lane]);
      for (int c = 0; c < dim; c++) {
        sb_lanes length = {0};
        for (int i = 0; i < dim; i++)
          length += map->jacobian[i][c] * map->jacobian[i][c];
        SB_WRITE(values + (size_t)c * lines->length + sb_batch_place(&batch, v)) = weight * length;
      }
    }
}

static sb_status add_patch(sb_arena *scratch, const sb_patch *patch, double *diagonal) {
  sb_space squared = patch->space;
  sb_line_basis basis;
  double *own = NULL;
  for (int d = 0; d < squared.dim; d++)
    SB_TRY(square_splines(scratch, &squared.axis[d]));
  SB_ALLOC(scratch, own, squared.n_u);
  SB_TRY(sb_line_basis_create(scratch, &squared, sb_velocity_fields(&squared), 1, SB_INTERIOR,
                              &basis));
  sb_line_basis_apply(&basis, weigh, patch, NULL, own);
  for (sb_index i = 0; i < squared.n_u; i++)
    diagonal[sb_link_target(sb_link_at(patch->velocity, i))] += own[i];
  return SB_OK;
}

sb_status sb_velocity_mass_diagonal(sb_arena *arena, const sb_discretization *discretization,
                                    double **diagonal) {
  sb_arena *scratch = NULL;
  SB_ALLOC(arena, *diagonal, discretization->n_u);
  SB_TRY(sb_arena_child(arena, &scratch));
  for (int p = 0; p < discretization->patch_count; p++) {
    SB_TRY(add_patch(scratch, &discretization->patches[p], *diagonal));
    sb_arena_free(scratch);
  }
  return SB_OK;
}
