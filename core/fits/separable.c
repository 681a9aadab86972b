#include "core/fits/separable.h"

/* Where one sample stands for all. */
static void repeat_first(const sb_samples *samples, double values[SB_FIT_SAMPLES]) {
  for (int i = samples->side; i < SB_FIT_SAMPLES; i++)
    values[i] = values[0];
}

void sb_separable_fit(const sb_samples *samples, sb_separable *fit) {
  const int dim = SB_MIN(samples->dim, SB_MAX_DIM);
  double mean = 0;
  *fit = (sb_separable){0};
  for (int n = 0; n < samples->count; n++) {
    const double value = log(samples->value[n]);
    mean += value / samples->count;
    for (int d = 0; d < dim; d++)
      fit->log[d][sb_sample_index(samples, n, d)] += value * samples->side / samples->count;
  }
  /* The directions share the constant evenly. */
  for (int d = 0; d < dim; d++) {
    repeat_first(samples, fit->log[d]);
    for (int i = 0; i < SB_FIT_SAMPLES; i++)
      fit->log[d][i] += mean / dim - mean;
  }
}

void sb_mean_ratios(const sb_samples *samples, const sb_separable *weight, int d,
                    double means[SB_FIT_SAMPLES]) {
  for (int i = 0; i < SB_FIT_SAMPLES; i++)
    means[i] = 0;
  for (int n = 0; n < samples->count; n++) {
    double log_weight = 0;
    if (!(samples->value[n] > 0))
      continue;
    for (int j = 0; j < SB_MIN(samples->dim, SB_MAX_DIM); j++)
      log_weight += weight->log[j][sb_sample_index(samples, n, j)];
    means[sb_sample_index(samples, n, d)] +=
        samples->value[n] / exp(log_weight) * samples->side / samples->count;
  }
  repeat_first(samples, means);
}

/* Each direction takes what its means rise above their least. The rest of the whole mean is shared
 * evenly; where the rises exceed that mean, they are scaled down to it. */
void sb_additive_fit(const sb_samples *samples, const sb_separable *weight, sb_additive *fit) {
  const int dim = SB_MIN(samples->dim, SB_MAX_DIM);
  double mean = 0;
  double mean_rise = 0;
  for (int d = 0; d < dim; d++) {
    double *share = fit->share[d];
    double least = INFINITY;
    sb_mean_ratios(samples, weight, d, share);
    for (int i = 0; i < SB_FIT_SAMPLES; i++) {
      least = fmin(least, share[i]);
      mean += share[i] / (SB_FIT_SAMPLES * dim);
    }
    for (int i = 0; i < SB_FIT_SAMPLES; i++) {
      share[i] -= least;
      mean_rise += share[i] / SB_FIT_SAMPLES;
    }
  }
  const double scale = mean_rise > mean ? mean / mean_rise : 1;
  const double rest = fmax(mean - mean_rise, 0) / dim;
  for (int d = 0; d < dim; d++)
    for (int i = 0; i < SB_FIT_SAMPLES; i++)
      fit->share[d][i] = scale * fit->share[d][i] + rest;
}

static double interpolate(const double values[SB_FIT_SAMPLES], double xi) {
  const double place = xi * SB_FIT_SAMPLES - 0.5;
  const int left = SB_MIN((int)place, SB_FIT_SAMPLES - 2);
  return values[left] + (place - left) * (values[left + 1] - values[left]);
}

void sb_add_weighted_matrix(const sb_axis *axis, sb_factor functions, const double *log,
                            const double *share, const sb_band *band) {
  for (const sb_axis_sample *sample = axis->gauss; sample < axis->gauss + axis->elements;
       sample++) {
    double coefficient[SB_MAX_ORDER];
    for (int q = 0; q < sample->count; q++) {
      coefficient[q] = log ? exp(interpolate(log, sample->xi[q])) : 1;
      if (share)
        coefficient[q] *= fmax(interpolate(share, sample->xi[q]), 0);
    }
    sb_univariate_add(sample, axis, functions, functions, 1, coefficient, band);
  }
}

static void add_nitsche(const sb_axis *axis, sb_factor derivatives, int end, double c,
                        double penalty, const sb_band *band) {
  const sb_axis_sample *wall = &axis->end[end];
  const double outwards = end ? 1 : -1;
  sb_factor values = derivatives;
  values.derivative = 0;
  sb_univariate_add(wall, axis, values, derivatives, -outwards * c, NULL, band);
  sb_univariate_add(wall, axis, derivatives, values, -outwards * c, NULL, band);
  sb_univariate_add(wall, axis, values, values, penalty * c / wall->width, NULL, band);
}

sb_status sb_separable_matrix(sb_arena *arena, const sb_axis *axis, sb_factor functions,
                              const double log[SB_FIT_SAMPLES], double penalty, sb_band *band) {
  SB_TRY(sb_univariate_create(arena, axis, functions, functions, band));
  sb_add_weighted_matrix(axis, functions, log, NULL, band);
  if (penalty > 0)
    for (int end = 0; end < 2; end++)
      add_nitsche(axis, functions, end, exp(interpolate(log, end)), penalty, band);
  return SB_OK;
}
