/* From a command's options to its jobs. */
#ifndef SB_HARNESS_CLI_JOB_OPTIONS_H
#define SB_HARNESS_CLI_JOB_OPTIONS_H

#include "harness/cli/values.h"
#include "harness/jobs/job.h"

/* The keys that choose a system, but for the penalty. */
#define SYSTEM_KEYS                                                                                \
  "case", "problem", "degree", "param_", "elements", "grading", "nu", "reaction", "density",       \
      "form", "linearization"

extern const option thread_options[];

/* A job for each combination of the values of the command's keys. Each problem is read too, so
 * that its faults are found at once. */
sb_status read_jobs(const arguments *given, task_kind task, job_list *jobs);

/* Reads its problem, for the faults that are there before any mesh. */
sb_status check_problem(const job *j);

/* What the defaults of a job depend on. */
typedef struct {
  const char *solver; /* one that suits */
  bool convects, nonlinear;
} equations;

/* One for each job. */
sb_status find_equations(const job_list *jobs, equations **kinds);

/* What follows "--". */
sb_texts words_for_petsc(const arguments *given);

/* Fixes the thread budget of this process's workers. */
sb_status read_threads(const arguments *given);

#endif
