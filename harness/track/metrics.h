/* What is tracked of a benchmark, and how far a value may move. */
#ifndef SB_HARNESS_TRACK_METRICS_H
#define SB_HARNESS_TRACK_METRICS_H

#include <stdbool.h>

typedef struct {
  const char *name, *field;
} timed_phase;

typedef struct {
  const char *field;
  double relative, absolute; /* the larger of the two is allowed; infinity stores without judging */
  bool only_growth;
} metric;

enum { SOLVE_PHASES = 3 }; /* they come first */

/* Each ends with a NULL name. */
extern const timed_phase timed_phases[];
extern const metric metrics[];

bool metric_changed(const metric *m, double before, double now);

#endif
