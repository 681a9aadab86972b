#include "core/krylov/floor.h"

#include "core/krylov/iteration.h"

#include <math.h>

/* Above this relative residual, a plateau is the method's own. */
static const double highest_floor = 1e-9;
/* The estimate has parted from the true residual if it falls this far while that gains nothing. */
static const double parted_share = 0.01;
/* It is flat if it pauses for twice as long as it ever has, and for more than a few steps. */
enum { PAUSE_FACTOR = 2, LEAST_PAUSE = 4 };

bool sb_at_floor(sb_floor_watch *watch, int step, double estimate, double residual) {
  if (step == 0 || estimate < SB_STAGNATION * watch->estimate) {
    watch->longest_pause = SB_MAX(watch->longest_pause, step - watch->gain_step);
    watch->estimate = estimate;
    watch->gain_step = step;
  }
  if (!isnan(residual))
    watch->residual = residual;
  if (step == 0 || residual < SB_STAGNATION * watch->best_residual) {
    watch->best_residual = residual;
    watch->estimate_at_best = estimate;
  }
  const int patience = SB_MAX(LEAST_PAUSE, PAUSE_FACTOR * watch->longest_pause);
  const bool flat = estimate > 0 && step - watch->gain_step > patience;
  const bool parted = !isnan(residual) && estimate < parted_share * watch->estimate_at_best;
  return watch->residual < highest_floor && (flat || parted);
}
