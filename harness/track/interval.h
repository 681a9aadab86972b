/* A ratio of times with an interval, from ranks alone, so that a few disturbed samples do no harm.
 */
#ifndef SB_HARNESS_TRACK_INTERVAL_H
#define SB_HARNESS_TRACK_INTERVAL_H

#include "harness/support/rows.h"

typedef struct {
  double ratio, low, high; /* a bound is NaN if the samples are too few for it */
  int used;                /* pairs or samples */
} ratio_interval;

/* b over a, for samples taken in pairs: Hodges and Lehmann's estimate, with the bounds of
 * Wilcoxon's signed-rank test. Each bound errs with the probability given for it. */
sb_status paired_ratio(const json_t *a, const json_t *b, double low_risk, double high_risk,
                       ratio_interval *estimate);

/* The same for separate samples, with the 95% interval of the rank-sum test. */
sb_status unpaired_ratio(const json_t *a, const json_t *b, ratio_interval *estimate);

#endif
