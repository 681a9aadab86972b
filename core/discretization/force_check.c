#include "core/discretization/force_check.h"

#include "core/discretization/share.h"

enum { SAMPLES = 40000 };
static const double largest_disagreement = 0.1;

/* |f| |det DF| */
static double density(const sb_patch *patch, const double xi[SB_MAX_DIM]) {
  const sb_problem *problem = patch->settings.problem;
  double f[SB_MAX_DIM] = {0};
  sb_map_point point;
  sb_map_evaluate(&patch->shape->map, xi, &point);
  sb_fluid fluid = {.density = patch->settings.density,
                    .temperature = sb_initial_temperature(problem, point.x)};
  for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
    fluid.coefficient[which] = sb_coefficient_value(&patch->settings, which, point.x);
  problem->force(problem, point.x, &fluid, f);
  return hypot(hypot(f[0], f[1]), f[2]) * fabs(point.determinant);
}

/* A Kronecker sequence, by the powers of the root of x^(dim + 1) = x + 1. */
static double by_sample(const sb_patch *patch, int samples) {
  const int dim = patch->space.dim;
  const double root = dim == 2 ? 1.324717957244746 : 1.2207440846057595;
  double xi[SB_MAX_DIM] = {0};
  double sum = 0;
  for (int sample = 0; sample < samples; sample++) {
    double step = 1;
    for (int d = 0; d < dim; d++) {
      step /= root;
      xi[d] = fmod(xi[d] + step, 1);
    }
    sum += density(patch, xi) / samples;
  }
  return sum;
}

static double point_count(const sb_patch *patch) {
  double points = 1;
  for (int d = 0; d < SB_MAX_DIM; d++)
    points *= (double)patch->space.axis[d].elements * patch->space.axis[d].gauss->count;
  return points;
}

static double by_mesh(const sb_patch *patch) {
  const sb_index points = (sb_index)point_count(patch);
  double sum = 0;
  for (sb_index point = 0; point < points; point++) {
    double xi[SB_MAX_DIM];
    double weight = 1;
    sb_index rest = point;
    for (int d = 0; d < SB_MAX_DIM; d++) {
      const sb_axis *axis = &patch->space.axis[d];
      const int count = axis->gauss->count;
      const sb_axis_sample *sample = &axis->gauss[rest / count % axis->elements];
      xi[d] = sample->xi[rest % count];
      weight *= sample->weight[rest % count];
      rest /= count * axis->elements;
    }
    sum += weight * density(patch, xi);
  }
  return sum;
}

void sb_check_force(sb_discretization *discretization) {
  const sb_discretization *whole = sb_outline_of(discretization);
  double points = 0;
  double seen = 0;
  double sampled = 0;
  for (int p = 0; p < whole->patch_count; p++)
    points += point_count(&whole->patches[p]);
  if (points > SAMPLES)
    return;
  for (int p = 0; p < whole->patch_count; p++) {
    seen += by_mesh(&whole->patches[p]);
    sampled += by_sample(&whole->patches[p], SAMPLES / whole->patch_count);
  }
  if (fabs(seen - sampled) > largest_disagreement * sampled)
    sb_warn(&discretization->warnings,
            "this mesh does not resolve the force: its Gauss points give the integral of |f| as "
            "%.3g, and a finer sample as %.3g",
            seen, sampled);
}
