#include "harness/tasks/vtk_grid.h"

#include <string.h>

enum { POINT_BUDGET = 2000000 /* of a file */, GATHERED_POINTS = 4096 };

/* A region of a whole patch, with each element cut into equal cells. */
typedef struct {
  const sb_patch *patch;
  sb_region region;
  int cuts;
} lattice;

static lattice lattice_of(const sb_discretization *outline, int patch, int files) {
  const sb_space *space = &outline->patches[patch].space;
  const sb_region whole = sb_whole_region(space);
  const double budget = (double)POINT_BUDGET * files / outline->patch_count;
  const double cuts = pow(budget / sb_region_size(&whole), 1.0 / space->dim);
  return (lattice){&outline->patches[patch], whole, (int)fmax(fmin(cuts, space->degree + 1), 1)};
}

static grid *add_grid(const lattice *l, grid_list *grids) {
  grid *g = &grids->at[grids->count++];
  g->count = 1;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    g->size[d] = d < grids->dim ? (l->region.end[d] - l->region.begin[d]) * l->cuts + 1 : 1;
    g->count *= (size_t)g->size[d];
  }
  grids->points += g->count;
  grids->cells += cell_count(g);
  return g;
}

static double parameter(const sb_axis *axis, int cuts, sb_index i) {
  const sb_index e = SB_MIN(i / cuts, axis->elements - 1);
  return fmin(sb_axis_breakpoint(axis, e) + axis->gauss[e].width * (i - e * cuts) / cuts, 1);
}

/* VTK's cells must be right-handed, so on a left-handed map the first direction runs backwards. */
static void locate(const lattice *l, const grid *g, size_t point, double xi[SB_MAX_DIM]) {
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_index place = (sb_index)(point % g->size[d]);
    const sb_index i = d == 0 && sb_handedness(l->patch) < 0 ? g->size[d] - 1 - place : place;
    xi[d] = parameter(&l->patch->space.axis[d], l->cuts, l->region.begin[d] * l->cuts + i);
    point /= g->size[d];
  }
}

/* Where the map is singular the flow has no value, and is taken a little way inside. */
static sb_flow flow_near(sb_evaluator *evaluator, const sb_space *space, double xi[SB_MAX_DIM]) {
  const sb_flow here = sb_flow_at(evaluator, xi);
  const double determinant = evaluator->element.point.map.determinant;
  bool on_wall = false;
  for (int d = 0; d < SB_MIN(space->dim, SB_MAX_DIM); d++) {
    on_wall = on_wall || xi[d] == 0 || xi[d] == 1;
    xi[d] += (0.5 - xi[d]) * 0.1 / space->axis[d].elements;
  }
  if (!on_wall)
    return here;
  sb_flow inside = sb_flow_at(evaluator, xi);
  memcpy(inside.x, here.x, sizeof here.x);
  return fabs(determinant) > 1e-6 * fabs(evaluator->element.point.map.determinant) ? here : inside;
}

static void evaluate(sb_evaluator *evaluator, const lattice *l, double xi[SB_MAX_DIM],
                     double values[VALUES]) {
  const sb_flow flow = flow_near(evaluator, &l->patch->space, xi);
  memcpy(values + POSITION, flow.x, sizeof flow.x);
  memcpy(values + VELOCITY, flow.velocity.value, sizeof flow.velocity.value);
  values[PRESSURE] = flow.pressure;
  values[TEMPERATURE] = flow.temperature;
  values[DIVERGENCE] = sb_divergence(&flow.velocity);
}

/* Each point is one process's, and the others add zeros. */
static sb_status gather_grid(sb_evaluator *evaluator, const lattice *l, const grid *g,
                             double *buffer) {
  for (size_t first = 0; first < g->count; first += GATHERED_POINTS) {
    const size_t count = SB_MIN(g->count - first, GATHERED_POINTS);
    double *values = g->values ? g->values + first * VALUES : buffer;
    memset(values, 0, count * VALUES * sizeof *values);
    for (size_t i = 0; i < count; i++) {
      double xi[SB_MAX_DIM];
      locate(l, g, first + i, xi);
      if (sb_evaluator_find(evaluator, sb_patch_number(l->patch), xi))
        evaluate(evaluator, l, xi, values + i * VALUES);
    }
    SB_TRY(sb_reduce(evaluator->discretization->team, SB_SUM, count * VALUES, values));
  }
  return SB_OK;
}

sb_status sample_domain(sb_arena *arena, const sb_discretization *discretization,
                        const double *solution, grid_list *grids) {
  const sb_discretization *outline = sb_outline_of(discretization);
  sb_evaluator evaluator;
  double *buffer = NULL;
  *grids = (grid_list){.dim = outline->dim,
                       .has_temperature = sb_has_temperature(discretization->patches)};
  SB_TRY(sb_evaluator_create(arena, discretization, solution, &evaluator));
  SB_ALLOC(arena, grids->at, outline->patch_count);
  SB_ALLOC(arena, buffer, GATHERED_POINTS * VALUES);
  for (int p = 0; p < outline->patch_count; p++) {
    const lattice l = lattice_of(outline, p, 1);
    grid *g = add_grid(&l, grids);
    if (sb_leads(outline->team))
      SB_ALLOC(arena, g->values, g->count * VALUES);
    SB_TRY(gather_grid(&evaluator, &l, g, buffer));
  }
  return SB_OK;
}

sb_status sample_own_elements(sb_arena *arena, const sb_discretization *discretization,
                              const double *solution, grid_list *grids) {
  const sb_discretization *d = discretization;
  sb_evaluator evaluator;
  *grids = (grid_list){.dim = d->dim, .has_temperature = sb_has_temperature(d->patches)};
  SB_TRY(sb_evaluator_create(arena, d, solution, &evaluator));
  SB_ALLOC(arena, grids->at, d->patch_count);
  for (int p = 0; p < d->patch_count; p++) {
    const sb_patch *patch = &d->patches[p];
    if (!sb_has_own_elements(patch))
      continue;
    lattice l = lattice_of(sb_outline_of(d), sb_patch_number(patch), d->team ? d->team->parts : 1);
    l.region = sb_own_elements(patch);
    for (int i = 0; i < SB_MAX_DIM; i++) {
      l.region.begin[i] += patch->space.axis[i].gauss->element;
      l.region.end[i] += patch->space.axis[i].gauss->element;
    }
    grid *g = add_grid(&l, grids);
    SB_ALLOC(arena, g->values, g->count * VALUES);
    sb_evaluator_use(&evaluator, p);
    for (size_t point = 0; point < g->count; point++) {
      double xi[SB_MAX_DIM];
      locate(&l, g, point, xi);
      evaluate(&evaluator, &l, xi, g->values + point * VALUES);
    }
  }
  return SB_OK;
}
