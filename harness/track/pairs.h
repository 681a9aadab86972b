/* Two programs on the same benchmarks, in pairs of alternating order. What the machine does to one
 * run it mostly does to the next, so their ratio holds where neither time does. */
#ifndef SB_HARNESS_TRACK_PAIRS_H
#define SB_HARNESS_TRACK_PAIRS_H

#include "harness/track/verdict.h"

typedef struct {
  /* The benchmark. It gains `values`, `seconds` and any `failure`, and the same in `baseline`. */
  json_t *result;
  const char *baseline; /* the program to pair with, or NULL to take a few samples alone */
  /* For measure_pairs(). */
  int pairs, look;
  double spent;
  bool done, suspect;
} pairing;

typedef struct {
  const char *program;
  time_rule rule;
  int least;     /* pairs of each benchmark, whatever the time */
  double budget; /* seconds; a benchmark that looks slower may go on for as long again */
} schedule;

/* Samples each benchmark until all its phases are decided. */
sb_status measure_pairs(const schedule *plan, pairing *pairings, size_t count);

/* One for each benchmark, all with the same baseline. */
sb_status create_pairings(json_t *benchmarks, const char *baseline, pairing **pairings);

/* After an interrupt, keeps the benchmarks that have a result, and fails if none has. */
sb_status drop_unmeasured(json_t *benchmarks);

#endif
