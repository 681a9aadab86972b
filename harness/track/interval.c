#include "harness/track/interval.h"

#include "core/linalg/vector.h"

static const double normal_quantile = 1.96;
/* A pair is disturbed if its geometric mean is this far above the lower quartile of those means. */
static const double disturbed = 1.25;

/* The logarithms of the ratios of the pairs that were not disturbed. A choice by a·b alone says
 * nothing of b/a, so the test keeps its level. */
static sb_status quiet_logarithms(sb_arena *arena, const json_t *a, const json_t *b, double **logs,
                                  size_t *count) {
  const size_t pairs = SB_MIN(json_array_size(a), json_array_size(b));
  double *products = NULL;
  SB_ALLOC(arena, products, pairs);
  SB_ALLOC(arena, *logs, pairs);
  for (size_t i = 0; i < pairs; i++)
    products[i] = sb_json_value(json_array_get(a, i)) * sb_json_value(json_array_get(b, i));
  sb_sort(pairs, products);
  *count = 0;
  for (size_t i = 0; i < pairs; i++) {
    const double before = sb_json_value(json_array_get(a, i));
    const double now = sb_json_value(json_array_get(b, i));
    if (before * now > 0 && before * now <= disturbed * disturbed * products[pairs / 4])
      (*logs)[(*count)++] = log(now / before);
  }
  return SB_OK;
}

/* P(W = w) for the sum W of the ranks 1 … n, each counted with probability ½, up to w = size − 1.
 */
static void signed_rank_distribution(size_t n, size_t size, double *probability) {
  probability[0] = 1;
  for (size_t rank = 1; rank <= n; rank++)
    for (size_t w = SB_MIN(size, rank * (rank + 1) / 2 + 1); w-- > 0;)
      probability[w] = (probability[w] + (w >= rank ? probability[w - rank] : 0)) / 2;
}

/* The largest r with P(W < r) ≤ risk. */
static size_t tail_rank(const double *probability, size_t size, double risk) {
  size_t rank = 0;
  for (double below = 0; rank < size && below + probability[rank] <= risk; rank++)
    below += probability[rank];
  return rank;
}

static sb_status signed_ranks(sb_arena *arena, const json_t *a, const json_t *b, double low_risk,
                              double high_risk, ratio_interval *estimate) {
  double *logs = NULL;
  double *means = NULL; /* of every two, and of each with itself */
  double *probability = NULL;
  size_t n = 0;
  size_t count = 0;
  SB_TRY(quiet_logarithms(arena, a, b, &logs, &n));
  SB_ALLOC(arena, means, n * (n + 1) / 2);
  for (size_t i = 0; i < n; i++)
    for (size_t j = i; j < n; j++)
      means[count++] = (logs[i] + logs[j]) / 2;
  const size_t size = count / 2 + 1;
  SB_ALLOC(arena, probability, size);
  signed_rank_distribution(n, size, probability);
  const size_t low = tail_rank(probability, size, low_risk);
  const size_t high = tail_rank(probability, size, high_risk);
  const double median = sb_median(count, means);
  *estimate = (ratio_interval){exp(median), low ? exp(means[low - 1]) : NAN,
                               high ? exp(means[count - high]) : NAN, (int)n};
  return SB_OK;
}

sb_status paired_ratio(const json_t *a, const json_t *b, double low_risk, double high_risk,
                       ratio_interval *estimate) {
  sb_arena scratch = {0};
  const sb_status status = signed_ranks(&scratch, a, b, low_risk, high_risk, estimate);
  sb_arena_free(&scratch);
  return status;
}

sb_status unpaired_ratio(const json_t *a, const json_t *b, ratio_interval *estimate) {
  const size_t n = json_array_size(a);
  const size_t m = json_array_size(b);
  const double count = (double)(n * m);
  double *ratios = NULL;
  SB_ALLOC(program_arena(), ratios, n * m);
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < m; j++)
      ratios[i * m + j] = sb_json_value(json_array_get(b, j)) / sb_json_value(json_array_get(a, i));
  const size_t rank =
      (size_t)fmax(floor(count / 2 - normal_quantile * sqrt(count * (double)(n + m + 1) / 12)), 0);
  const double median = sb_median(n * m, ratios);
  *estimate = (ratio_interval){median, rank ? ratios[rank - 1] : NAN,
                               rank ? ratios[n * m - rank] : NAN, (int)m};
  return SB_OK;
}
