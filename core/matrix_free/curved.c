#include "core/matrix_free/matrix_free.h"

#include "core/base/resources.h"
#include "core/base/threads.h"
#include "core/matrix_free/volume.h"
#include "core/matrix_free/walls.h"

#include <omp.h>

typedef struct {
  const sb_patch *patch;
  sb_sweep volume, pressure;
  sb_walls walls;
  size_t line_size;
  sb_geometry_policy policy;
  double *stored; /* for each line, or for each thread */
} curved;

typedef struct {
  const curved *op;
  bool plain;
} mass;

static const double *geometry_of(const curved *op, sb_index line) {
  if (op->policy == SB_STORE_GEOMETRY)
    return op->stored + line * op->line_size;
  double *own = op->stored + omp_get_thread_num() * op->line_size;
  sb_store_line(op->patch, &op->volume, line, own);
  return own;
}

static void viscous(const void *context, const sb_sweep *sweep, sb_index line, double *values) {
  const curved *op = context;
  sb_viscous_line(op->patch, sweep, geometry_of(op, line), values);
}

static void weigh(const void *context, const sb_sweep *sweep, sb_index line, double *values) {
  const mass *m = context;
  sb_mass_line(m->op->patch, sweep, geometry_of(m->op, line), m->plain, values);
}

static sb_status apply_viscous(void *context, const double *x, double *y) {
  const curved *op = context;
  sb_zero(op->patch->space.n_u, y);
  sb_sweep_apply(&op->volume, viscous, op, x, y);
  sb_walls_add(&op->walls, x, y);
  return SB_OK;
}

static sb_status apply_mass(void *context, const double *x, double *y) {
  const mass *m = context;
  sb_zero(m->op->patch->space.n_p, y);
  sb_sweep_apply(&m->op->pressure, weigh, m, x, y);
  return SB_OK;
}

static sb_status prepare_geometry(sb_arena *arena, curved *op) {
  if (op->policy == SB_REPEAT_GEOMETRY) {
    SB_ALLOC(arena, op->stored, sb_thread_count() * op->line_size);
    return SB_OK;
  }
  SB_TRY(sb_memory_require(8.0 * op->volume.lines * (double)op->line_size,
                           "the geometry at the quadrature points"));
  SB_ALLOC(arena, op->stored, op->volume.lines * op->line_size);
#pragma omp parallel for schedule(static)
  for (sb_index line = 0; line < op->volume.lines; line++)
    sb_store_line(op->patch, &op->volume, line, op->stored + line * op->line_size);
  return SB_OK;
}

sb_status sb_curved_forms(sb_arena *arena, const sb_patch *patch, sb_geometry_policy policy,
                          sb_forms *forms) {
  const sb_space *space = &patch->space;
  curved *op = NULL;
  mass *masses = NULL;
  SB_ALLOC(arena, op, 1);
  SB_ALLOC(arena, masses, 2);
  *op = (curved){.patch = patch, .policy = policy};
  SB_TRY(sb_sweep_create(arena, space, sb_velocity_fields(space), 1 + space->dim, SB_INTERIOR,
                         &op->volume));
  SB_TRY(sb_sweep_create(arena, space, sb_pressure_fields(space), 1, SB_INTERIOR, &op->pressure));
  op->line_size = sb_line_size(patch, &op->volume);
  SB_TRY(prepare_geometry(arena, op));
  masses[0] = (mass){op, false};
  masses[1] = (mass){op, true};
  *forms = (sb_forms){{space->n_u, apply_viscous, op},
                      {space->n_p, apply_mass, &masses[0]},
                      {space->n_p, apply_mass, &masses[1]}};
  return sb_walls_create(arena, patch, &op->walls);
}
