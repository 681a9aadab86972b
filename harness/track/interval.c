#include "harness/track/interval.h"

static const double tail = 0.025;
static const double normal_quantile = 1.96;

/* The largest r with P(Binomial(n, ½) < r) ≤ tail. */
static size_t sign_rank(size_t n) {
  double probability = pow(0.5, (double)n);
  double below = 0;
  size_t rank = 0;
  for (; below + probability <= tail; rank++) {
    below += probability;
    probability *= (double)(n - rank) / (double)(rank + 1);
  }
  return rank;
}

static size_t rank_sum_rank(double n, double m) {
  return (size_t)fmax(floor(n * m / 2 - normal_quantile * sqrt(n * m * (n + m + 1) / 12)), 0);
}

sb_status estimate_ratio(sb_arena *arena, const json_t *a, const json_t *b, bool paired,
                         ratio_interval *estimate) {
  const size_t n = json_array_size(a);
  const size_t m = json_array_size(b);
  const size_t count = paired ? SB_MIN(n, m) : n * m;
  double *ratios = NULL;
  SB_ALLOC(arena, ratios, count);
  for (size_t i = 0; i < count; i++)
    ratios[i] = sb_json_value(json_array_get(b, paired ? i : i / n)) /
                sb_json_value(json_array_get(a, i % n));
  const size_t rank = paired ? sign_rank(count) : rank_sum_rank((double)n, (double)m);
  *estimate = (ratio_interval){median_of(ratios, count), NAN, NAN};
  if (rank > 0) {
    estimate->low = ratios[rank - 1];
    estimate->high = ratios[count - rank];
  }
  return SB_OK;
}
