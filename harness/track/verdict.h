/* What the pairs of one phase say. A benchmark's result holds its samples by phase in `seconds`,
 * and the other program's, pair for pair, in `baseline.seconds`. */
#ifndef SB_HARNESS_TRACK_VERDICT_H
#define SB_HARNESS_TRACK_VERDICT_H

#include "harness/track/interval.h"

/* The numbers are those of the trend's script. */
typedef enum {
  BASELINE,
  STEADY,
  FASTER,
  NOT_JUDGED, /* there are no pairs */
  UNCLEAR,    /* the time ran out before the interval decided */
  SLOWER,
  TOO_SHORT
} time_verdict;

/* Between the two ratios either verdict is right. */
typedef struct {
  double slower; /* the whole interval must lie above it */
  double steady; /* or below it */
  int phases;    /* that are judged together */
} time_rule;

/* For a slowdown that counts from `threshold`, as a fraction, in so many benchmarks. */
time_rule rule_for(double threshold, size_t benchmarks);

/* That of a night. */
time_rule nightly_rule(size_t benchmarks);

typedef struct {
  time_verdict verdict;
  ratio_interval interval;
  double before, now; /* the median seconds; NaN for a phase that the benchmark does not have */
  int pairs;
} judgement;

sb_status judge_phase(const time_rule *rule, const json_t *result, const char *phase, judgement *j);

/* The numbers of pairs at which the intervals are consulted: the least one above `pairs`, or 0. */
int next_look(int pairs);

const char *time_verdict_name(time_verdict verdict);

/* "1.01 (0.97 to 1.04)" */
const char *interval_text(const ratio_interval *interval);

#endif
