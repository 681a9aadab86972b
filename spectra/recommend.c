#include "spectra/recommend.h"

#include "spectra/analysis.h"

static const double resolution = 0.01; /* of log C_pen */
static const double least_penalty = 0.05;

typedef struct {
  sb_study *study;
  const sb_recipe *preconditioner;
  double tolerance;
} objective;

typedef struct {
  double log_cpen, bound;
} trial;

static sb_status attempt(const objective *o, double log_cpen, trial *result) {
  sb_block_pair blocks;
  sb_analysis analysis;
  SB_TRY(sb_study_choose(o->study, exp(log_cpen)));
  SB_TRY(sb_block_pair_create(o->study->current, o->study, o->preconditioner, &blocks));
  SB_TRY(sb_analyze(o->study->current, o->study, &blocks, SB_BOUNDS_ONLY, &analysis));
  *result = (trial){log_cpen, sb_minres_bound(analysis.inclusion, o->tolerance)};
  return SB_OK;
}

static double three_digits_up(double value) {
  const double unit = pow(10, 2 - floor(log10(value)));
  return ceil(value * unit) / unit;
}

/* Golden section. */
sb_status sb_recommend_penalty(sb_study *study, const sb_recipe *preconditioner, double critical,
                               double margin, double tolerance, sb_recommendation *result) {
  const double standard = sb_default_cpen(study->discretization.settings.degree);
  const objective o = {study, preconditioner, tolerance};
  const double golden = (sqrt(5) - 1) / 2;
  const double floor_penalty = fmax((1 + margin) * critical, least_penalty);
  double low = log(floor_penalty);
  double high = log(2 * fmax(standard, floor_penalty));
  trial edge;
  trial left;
  trial right;
  SB_TRY(attempt(&o, low, &edge));
  SB_TRY(attempt(&o, high - golden * (high - low), &left));
  SB_TRY(attempt(&o, low + golden * (high - low), &right));
  while (high - low > 2 * resolution)
    if (left.bound <= right.bound) {
      high = right.log_cpen;
      right = left;
      SB_TRY(attempt(&o, high - golden * (high - low), &left));
    } else {
      low = left.log_cpen;
      left = right;
      SB_TRY(attempt(&o, low + golden * (high - low), &right));
    }
  const trial best = left.bound <= right.bound ? left : right;
  trial usual = {.bound = INFINITY};
  if (standard >= floor_penalty)
    SB_TRY(attempt(&o, log(standard), &usual));
  result->flat = fmin(edge.bound, best.bound) >= (1 - SB_FLAT_BOUND) * usual.bound;
  result->cpen =
      result->flat ? standard
                   : three_digits_up(edge.bound <= best.bound ? floor_penalty : exp(best.log_cpen));
  return SB_OK;
}
