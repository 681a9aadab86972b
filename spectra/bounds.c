#include "spectra/bounds.h"

#include <math.h>

/* (a − √(a² + 4b))/2, without cancellation. */
static double lower_root(double a, double b) {
  return -2 * b / (a + sqrt(a * a + 4 * b));
}

sb_inclusion sb_theorem_inclusion(sb_interval schur, sb_interval velocity, sb_interval pressure) {
  const double strongest = schur.max * velocity.max * pressure.max;
  const double weakest = schur.min * velocity.min * pressure.min;
  return (sb_inclusion){{lower_root(velocity.min, strongest), lower_root(velocity.min, weakest)},
                        {velocity.min, velocity.max - lower_root(velocity.max, strongest)}};
}

double sb_negative_root(double mu) {
  return lower_root(1, mu);
}

sb_inclusion sb_exact_velocity_limits(sb_interval mu) {
  const sb_interval negative = {sb_negative_root(mu.max), sb_negative_root(mu.min)};
  return (sb_inclusion){negative, {1 - negative.max, 1 - negative.min}};
}

/* The m at which 2 ((1 − ratio)/(1 + ratio))^m reaches the tolerance. */
static double chebyshev_steps(double ratio, double tolerance) {
  if (isnan(ratio))
    return NAN;
  return ratio < 1 ? fmax(log(2 / tolerance) / (2 * atanh(ratio)), 1) : 1;
}

/* Widened outwards to the same length, [−a, −b] ∪ [c, d] take two steps for each Chebyshev step
 * with the ratio √(bc/ad) (Elman, Silvester and Wathen). */
double sb_minres_bound(sb_inclusion spectrum, double tolerance) {
  const double length = fmax(spectrum.negative.max - spectrum.negative.min,
                             spectrum.positive.max - spectrum.positive.min);
  const double b = -spectrum.negative.max;
  const double c = spectrum.positive.min;
  return 2 * chebyshev_steps(sqrt(b * c / ((b + length) * (c + length))), tolerance);
}

double sb_whole_steps(double bound) {
  return 2 * ceil(bound / 2);
}

double sb_cg_bound(sb_interval spectrum, double tolerance) {
  return ceil(chebyshev_steps(sqrt(spectrum.min / spectrum.max), tolerance));
}
