#include "library/survey/growth.h"

#include <math.h>

typedef struct {
  double exponent;
  double first, last; /* the fit at the two ends */
} power_law;

static power_law fit_power(int count, const double *values, const double *iterations) {
  double mean_x = 0;
  double mean_y = 0;
  double xx = 0;
  double xy = 0;
  for (int i = 0; i < count; i++) {
    mean_x += log(values[i]) / count;
    mean_y += log(fmax(iterations[i], 1)) / count;
  }
  for (int i = 0; i < count; i++) {
    const double x = log(values[i]) - mean_x;
    xx += x * x;
    xy += x * (log(fmax(iterations[i], 1)) - mean_y);
  }
  const double exponent = xy / xx;
  return (power_law){exponent, exp(mean_y + exponent * (log(values[0]) - mean_x)),
                     exp(mean_y + exponent * (log(values[count - 1]) - mean_x))};
}

static bool rises(double from, double to, double share, double steps) {
  return to > fmax((1 + share) * from, from + steps);
}

sb_growth sb_fit_growth(int count, const double *values, const double *iterations) {
  if (count < SB_LEAST_VALUES)
    return (sb_growth){SB_UNCLEAR, NAN};
  const power_law fit = fit_power(count, values, iterations);
  const double last = iterations[count - 1];
  const bool grows = rises(fit.first, fit.last, SB_LEVEL_SHARE, SB_LEVEL_STEPS);
  const bool still_rising = rises(iterations[count - 2], last, SB_LAST_SHARE, 1);
  const bool has_settled = !still_rising && !rises(iterations[count - 3], last, SB_LAST_SHARE, 1);
  bool has_peak = false;
  for (int i = 1; i < count - 1; i++)
    has_peak =
        has_peak || rises(fmax(iterations[0], last), iterations[i], SB_LEVEL_SHARE, SB_LEVEL_STEPS);
  if (grows)
    return (sb_growth){has_settled ? SB_UNCLEAR : SB_GROWING, fit.exponent};
  return (sb_growth){still_rising || has_peak ? SB_UNCLEAR : SB_LEVEL, fit.exponent};
}
