#include "core/tensor/univariate.h"

sb_status sb_univariate_create(sb_arena *arena, const sb_axis *axis, sb_factor test,
                               sb_factor trial, sb_band *band) {
  const int width = axis->basis[test.basis].degree + axis->basis[trial.basis].degree + 1;
  SB_TRY(sb_band_create(arena, test.size, trial.size, width, band));
  for (sb_index i = 0; i < test.size; i++) {
    sb_index begin = 0;
    sb_index end = 0;
    sb_axis_overlap(axis, test.basis, test.begin + i, trial.basis, &begin, &end);
    band->first[i] = SB_MIN(SB_MAX(begin - trial.begin, 0), trial.size - band->width);
  }
  return SB_OK;
}

void sb_univariate_add(const sb_axis_sample *sample, const sb_axis *axis, sb_factor test,
                       sb_factor trial, double scale, const double *coefficient, sb_band *band) {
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
      band->value[(size_t)i * band->width + j - band->first[i]] += scale * sum;
    }
}

sb_status sb_univariate_matrix(sb_arena *arena, const sb_axis *axis, sb_factor test,
                               sb_factor trial, const double *coefficient, sb_band *band) {
  SB_TRY(sb_univariate_create(arena, axis, test, trial, band));
  for (sb_index e = 0; e < axis->elements; e++)
    sb_univariate_add(&axis->gauss[e], axis, test, trial, 1,
                      coefficient ? coefficient + (size_t)e * axis->gauss[e].count : NULL, band);
  return SB_OK;
}
