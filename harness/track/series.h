/* The times of one phase of one benchmark over the runs of one configuration, and their verdicts.
 */
#ifndef SB_HARNESS_TRACK_SERIES_H
#define SB_HARNESS_TRACK_SERIES_H

#include "harness/track/store.h"

typedef enum {
  BASELINE, /* the first run, or an accepted one */
  STEADY,
  FASTER,
  NOT_JUDGED, /* the machine was busy, or the phase too short */
  SUSPECT,    /* slower, but not measured again on a quiet machine */
  SLOWER,
  DRIFTED
} time_verdict;

typedef struct {
  const json_t *run;
  double least, median, most; /* of the raw samples */
  double load;                /* of its quietest pass: calibration over its usual time */
  double raw, calibrated;     /* the least sample of the quiet passes; the same over the load */
  int quiet_passes;

  time_verdict verdict;
  double reference, ratio,
      threshold; /* the seconds that it is judged against; how far above; how far is allowed */
  const json_t *last_good, *first_bad;
} time_point;

typedef struct {
  time_point *points;
  int count;
} time_series;

/* The runs of the configuration of `run`, up to and including it, each with the loads of its
 * passes. */
typedef struct {
  const history *all;
  json_t *runs, *loads;
} lineage;

lineage lineage_of(const history *all, const json_t *run);

/* Whether an acceptance makes this run the benchmark's new baseline. */
bool is_accepted(const history *all, const json_t *run, const char *name);

/* Each run is judged against the good ones before it. */
sb_status judge_series(sb_arena *arena, const lineage *line, const json_t *benchmark,
                       const char *phase, time_series *series);

/* The lower quartile of a list. */
double lower_quartile(json_t *samples);

#endif
