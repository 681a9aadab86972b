/* One phase of one benchmark over a machine's runs. */
#ifndef SB_HARNESS_TRACK_SERIES_H
#define SB_HARNESS_TRACK_SERIES_H

#include "harness/track/store.h"
#include "harness/track/verdict.h"

typedef struct {
  const json_t *run, *result;
  double least, most; /* of the raw samples */
  judgement judged;   /* against that night's baseline */
  /* That baseline's time over the first one's: the product of the ratios at which each was
   * accepted. One that had no pairs counts as 1. */
  double level;
} time_point;

typedef struct {
  time_point *points;
  int count;
} time_series;

/* `runs` are of one machine, oldest first. Those without the benchmark or the phase are left out.
 */
sb_status build_series(const history *all, json_t *runs, const json_t *benchmark, const char *phase,
                       time_series *series);

#endif
