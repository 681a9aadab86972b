/* A ratio of times with a 95% interval, from ranks alone, so that a few disturbed samples do no
 * harm. */
#ifndef SB_HARNESS_TRACK_INTERVAL_H
#define SB_HARNESS_TRACK_INTERVAL_H

#include "harness/support.h"

typedef struct {
  double ratio, low, high; /* the bounds are NaN if the samples are too few */
} ratio_interval;

/* b over a. For pairs, the median ratio with the sign test's interval; otherwise Hodges and
 * Lehmann's estimate with the interval of the rank-sum test. */
sb_status estimate_ratio(sb_arena *arena, const json_t *a, const json_t *b, bool paired,
                         ratio_interval *estimate);

#endif
