/* One solve as the harness runs and records it. */
#ifndef SB_HARNESS_SOLVE_H
#define SB_HARNESS_SOLVE_H

#include "harness/support.h"

/* Runs a job of the task "solve". The record has every field, whatever became of the run. */
json_t *run_solve(json_t *job);

/* Set-up plus solve: the time by which solvers are compared. */
static inline double solver_seconds(const json_t *record) {
  return sb_number(record, "setup_seconds") + sb_number(record, "solve_seconds");
}

#endif
