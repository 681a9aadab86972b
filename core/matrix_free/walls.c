#include "core/matrix_free/walls.h"

#include "core/assembly/physics.h"
#include "core/discretization/viscosity.h"

static int slot_count(const sb_sweep *sweep) {
  return sweep->fields.count * sweep->slots;
}

static size_t point_size(const sb_sweep *sweep) {
  return (size_t)2 * sweep->space->dim * slot_count(sweep);
}

/* The points of a line, with its empty spans but not its padding. */
static sb_index point_count(const sb_sweep *sweep) {
  return sweep->spans * sweep->samples[0]->count;
}

static sb_index place_of(const sb_sweep *sweep, sb_index point) {
  return point / sweep->spans * sweep->stride + point % sweep->spans;
}

static void store_point(const sb_settings *settings, const sb_sweep *sweep, const sb_point *wall,
                        double *rows) {
  const int dim = sweep->space->dim;
  const int slots = slot_count(sweep);
  for (int i = 0; i < dim; i++)
    for (int s = 0; s < slots; s++) {
      const sb_velocity *mode = &wall->piola.mode[s / sweep->slots][s % sweep->slots];
      rows[i * slots + s] = wall->weight * mode->value[i];
      rows[(dim + i) * slots + s] = sb_wall_reaction(settings, wall, mode, i);
    }
}

sb_status sb_walls_create(sb_arena *arena, const sb_patch *patch, sb_walls *walls) {
  const sb_space *space = &patch->space;
  walls->count = 0;
  for (int side = 0; side < 2 * space->dim; side++) {
    if (space->sides[side] != SB_WALL)
      continue;
    const int number = walls->count++;
    sb_sweep *sweep = &walls->sweep[number];
    SB_TRY(sb_sweep_create(arena, space, sb_velocity_fields(space), 1 + space->dim, side, sweep));
    const sb_index points = point_count(sweep);
    SB_ALLOC(arena, walls->rows[number], (size_t)sweep->lines * points * point_size(sweep));
#pragma omp parallel for schedule(static)
    for (sb_index p = 0; p < sweep->lines * points; p++) {
      const sb_axis_sample *along[SB_MAX_DIM];
      int q[SB_MAX_DIM];
      sb_point wall;
      if (!sb_sweep_locate(sweep, p / points, place_of(sweep, p % points), along, q))
        continue;
      sb_point_evaluate(&patch->shape->map, along, q, side, &wall);
      wall.relative_nu = sb_side_viscosity(patch, side, &wall.map);
      store_point(&patch->settings, sweep, &wall, walls->rows[number] + p * point_size(sweep));
    }
  }
  return SB_OK;
}

/* r(u)·v + r(v)·u */
void sb_nitsche_line(const void *context, const sb_sweep *sweep, sb_index line, double *values) {
  const int dim = sweep->space->dim;
  const int slots = slot_count(sweep);
  const double *rows =
      (const double *)context + (size_t)line * point_count(sweep) * point_size(sweep);
  for (sb_index point = 0; point < point_count(sweep); point++, rows += point_size(sweep)) {
    double *slot = values + place_of(sweep, point);
    double on_u[2 * SB_MAX_DIM] = {0};
    for (int r = 0; r < 2 * dim; r++)
      for (int s = 0; s < slots; s++)
        on_u[r] += rows[r * slots + s] * slot[(size_t)s * sweep->length];
    for (int s = 0; s < slots; s++) {
      double sum = 0;
      for (int i = 0; i < dim; i++)
        sum += rows[i * slots + s] * on_u[dim + i] + rows[(dim + i) * slots + s] * on_u[i];
      slot[(size_t)s * sweep->length] = sum;
    }
  }
}

void sb_walls_add(const sb_walls *walls, const double *x, double *y) {
  for (int i = 0; i < walls->count; i++)
    sb_sweep_apply(&walls->sweep[i], sb_nitsche_line, walls->rows[i], x, y);
}
