#include "core/fits/separable.h"

void sb_separable_fit(const sb_patch *patch, sb_coefficient *coefficient, const int which[2],
                      sb_separable *fit) {
  const sb_map *map = &patch->shape->map;
  const sb_problem *problem = patch->settings.problem;
  const int side = sb_patch_is_affine(patch) ? 1 : SB_FIT_SAMPLES;
  const int count = side * side * (map->dim == 3 ? side : 1);
  double mean = 0;
  *fit = (sb_separable){0};
  for (int sample = 0; sample < count; sample++) {
    const int index[SB_MAX_DIM] = {sample % side, sample / side % side, sample / side / side};
    double xi[SB_MAX_DIM];
    for (int d = 0; d < SB_MAX_DIM; d++)
      xi[d] = d < map->dim ? (index[d] + 0.5) / SB_FIT_SAMPLES : 0;
    sb_map_point point;
    sb_map_evaluate(map, xi, &point);
    SB_ASSUME(map->dim <= SB_MAX_DIM);
    const double value = log(coefficient(&patch->settings, &point, which) *
                             (problem->viscosity ? problem->viscosity(problem, point.x) : 1));
    mean += value / count;
    for (int d = 0; d < map->dim; d++)
      fit->log[d][index[d]] += value * side / count;
  }
  /* The directions share the constant evenly. */
  for (int d = 0; d < map->dim; d++)
    for (int i = SB_FIT_SAMPLES - 1; i >= 0; i--)
      fit->log[d][i] = fit->log[d][i % side] - mean + mean / map->dim;
}

static double value_at(const double log[SB_FIT_SAMPLES], double xi) {
  const double place = xi * SB_FIT_SAMPLES - 0.5;
  const int left = SB_MIN((int)place, SB_FIT_SAMPLES - 2);
  return exp(log[left] + (place - left) * (log[left + 1] - log[left]));
}

sb_status sb_separable_matrix(sb_arena *arena, const sb_axis *axis, sb_factor functions,
                              const double log[SB_FIT_SAMPLES], double penalty, sb_band *band) {
  SB_TRY(sb_univariate_create(arena, axis, functions, functions, band));
  for (const sb_axis_sample *sample = axis->gauss; sample < axis->gauss + axis->elements;
       sample++) {
    double coefficient[SB_MAX_ORDER];
    for (int q = 0; q < sample->count; q++)
      coefficient[q] = value_at(log, sample->xi[q]);
    sb_univariate_add(sample, axis, functions, functions, 1, coefficient, band);
  }
  sb_factor values = functions;
  values.derivative = 0;
  for (int end = 0; end < 2 && penalty > 0; end++) {
    const double c = value_at(log, end);
    sb_univariate_add(&axis->end[end], axis, values, functions, end ? -c : c, NULL, band);
    sb_univariate_add(&axis->end[end], axis, functions, values, end ? -c : c, NULL, band);
    sb_univariate_add(&axis->end[end], axis, values, values, penalty * c / axis->end[end].width,
                      NULL, band);
  }
  return SB_OK;
}
