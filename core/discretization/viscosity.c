#include "core/discretization/viscosity.h"

#include "core/base/resources.h"

/* Of the patch's thickness. A file's points can be off by a hundredth of this. */
static const double depth = 1e-5;

/* From two points just inside, extrapolated in the logarithm. */
double sb_side_viscosity(const sb_patch *patch, int side, const sb_map_point *point) {
  const sb_problem *problem = patch->settings.problem;
  const double step = fmin(depth, patch->space.axis[side / 2].end[side % 2].width / 100);
  double values[2];
  if (!problem->viscosity)
    return 1;
  for (int j = 0; j < 2; j++) {
    double x[SB_MAX_DIM];
    for (int i = 0; i < SB_MAX_DIM; i++)
      x[i] = point->x[i] + (side % 2 ? -step : step) * (j + 1) * point->jacobian[i][side / 2];
    values[j] = problem->viscosity(problem, x);
  }
  return fabs(values[0] - values[1]) < values[0] / 2 ? values[0] * (values[0] / values[1])
                                                     : values[0];
}

typedef struct {
  double logarithm, volume; /* integrals */
  bool failed;
  double value, x[SB_MAX_DIM]; /* of the first failure */
} findings;

static void check(const sb_patch *patch, double factor, const double x[SB_MAX_DIM], findings *f) {
  const double nu = patch->settings.nu * factor;
  if (!f->failed && !(nu >= SB_MIN_NU && nu <= SB_MAX_NU))
    *f = (findings){.failed = true, .value = nu, .x = {x[0], x[1], x[2]}};
}

/* One row of Gauss points, and those of the sides that lie beside it or at its ends. */
static findings tabulate_line(const sb_patch *patch, sb_index line) {
  const sb_problem *problem = patch->settings.problem;
  const sb_axis *axis = patch->space.axis;
  double *value = patch->viscosity.at + line * patch->viscosity.stride[1];
  const sb_axis_sample *along[SB_MAX_DIM];
  int q[SB_MAX_DIM];
  findings f = {0};
  for (int d = 1; d < SB_MAX_DIM; line /= axis[d].gauss->count * axis[d].elements, d++) {
    q[d] = line % axis[d].gauss->count;
    along[d] = &axis[d].gauss[line / axis[d].gauss->count % axis[d].elements];
  }
  for (along[0] = axis->gauss; along[0] < axis->gauss + axis->elements; along[0]++) {
    sb_map_point points[SB_MAX_ORDER];
    double xi[SB_MAX_DIM] = {0, along[1]->xi[q[1]], along[2]->xi[q[2]]};
    sb_map_evaluate_line(&patch->shape->map, xi, along[0]->xi, along[0]->count, points);
    for (q[0] = 0; q[0] < along[0]->count; q[0]++, value++) {
      const double weight = along[0]->weight[q[0]] * along[1]->weight[q[1]] *
                            along[2]->weight[q[2]] * fabs(points[q[0]].determinant);
      *value = problem->viscosity(problem, points[q[0]].x);
      check(patch, *value, points[q[0]].x, &f);
      f.logarithm += weight * log(*value);
      f.volume += weight;
      for (int side = 0; side < 2 * SB_MIN(patch->space.dim, SB_MAX_DIM); side++) {
        const int d = side / 2;
        if (q[d] > 0 || along[d]->first != axis[d].end[side % 2].first)
          continue;
        double on_side[SB_MAX_DIM] = {along[0]->xi[q[0]], xi[1], xi[2]};
        sb_map_point point;
        on_side[d] = side % 2;
        sb_map_evaluate(&patch->shape->map, on_side, &point);
        check(patch, sb_side_viscosity(patch, side, &point), point.x, &f);
      }
    }
  }
  return f;
}

static sb_status tabulate_patch(sb_arena *arena, sb_patch *patch, findings *total) {
  sb_viscosity_table *table = &patch->viscosity;
  findings *lines = NULL;
  size_t points = 1;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_axis *axis = &patch->space.axis[d];
    table->first[d] = axis->gauss;
    table->stride[d] = points;
    points *= (size_t)axis->elements * axis->gauss->count;
  }
  const sb_index count = (sb_index)(points / table->stride[1]);
  SB_TRY(sb_memory_require(8.0 * (double)points, "the viscosity at the quadrature points"));
  SB_ALLOC(arena, table->at, points);
  SB_ALLOC(arena, lines, count);
#pragma omp parallel for schedule(static)
  for (sb_index line = 0; line < count; line++)
    lines[line] = tabulate_line(patch, line);
  for (const findings *f = lines; f < lines + count; f++) {
    if (f->failed)
      return SB_FAIL(
          SB_BAD_INPUT,
          "the viscosity is %g at (%.4g, %.4g, %.4g); it must be positive, from %g to %g", f->value,
          f->x[0], f->x[1], f->x[2], SB_MIN_NU, SB_MAX_NU);
    total->logarithm += f->logarithm;
    total->volume += f->volume;
  }
  return SB_OK;
}

sb_status sb_tabulate_viscosity(sb_arena *arena, sb_discretization *discretization) {
  findings total = {0};
  for (int p = 0; p < discretization->patch_count; p++)
    SB_TRY(tabulate_patch(arena, &discretization->patches[p], &total));
  discretization->typical_nu = discretization->settings.nu * exp(total.logarithm / total.volume);
  return SB_OK;
}
