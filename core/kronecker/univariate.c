#include "core/kronecker/univariate.h"

sb_status sb_univariate_create(sb_arena *arena, const sb_axis *axis, sb_factor test,
                               sb_factor trial, sb_band *band) {
  const int below = axis->basis[test.basis].degree;
  return sb_band_create(arena, test.size, trial.size, test.begin - trial.begin - below,
                        below + axis->basis[trial.basis].degree + 1, band);
}

void sb_univariate_add(const sb_axis_sample *sample, const sb_axis *axis, sb_factor test,
                       sb_factor trial, double scale, const double *coefficient,
                       const sb_band *band) {
  for (int a = 0; a <= axis->basis[test.basis].degree; a++)
    for (int b = 0; b <= axis->basis[trial.basis].degree; b++) {
      const sb_index i = sample->first + a - test.begin;
      const sb_index j = sample->first + b - trial.begin;
      if (i < 0 || i >= test.size || j < 0 || j >= trial.size)
        continue;
      double sum = 0;
      for (int q = 0; q < sample->count; q++)
        sum += sample->weight[q] * (coefficient ? coefficient[q] : 1) *
               (sample->shape[test.basis][q][test.derivative][a] *
                sample->shape[trial.basis][q][trial.derivative][b]);
      *sb_band_at(band, i, j) += scale * sum;
    }
}

sb_status sb_univariate_matrix(sb_arena *arena, const sb_axis *axis, sb_factor test,
                               sb_factor trial, sb_band *band) {
  SB_TRY(sb_univariate_create(arena, axis, test, trial, band));
  for (sb_index e = 0; e < axis->elements; e++)
    sb_univariate_add(&axis->gauss[e], axis, test, trial, 1, NULL, band);
  return SB_OK;
}
