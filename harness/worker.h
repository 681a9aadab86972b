/* Each job runs in a process of its own. It has its own peak memory, meets no cache or heap that
 * another job left, and takes nothing with it if it crashes. */
#ifndef SB_HARNESS_WORKER_H
#define SB_HARNESS_WORKER_H

#include "harness/support.h"
#include "plots/process.h"

/* The job's record, which has a `status` and, after a failure, a `message`. */
json_t *run_job(const json_t *job);

/* The same in two steps, so that jobs can overlap. */
typedef struct {
  sb_process process;
  const char *failure; /* to start */
} running_job;

void start_job(const json_t *job, running_job *running);
json_t *finish_job(running_job *running);

/* The same for any program that prints its result in JSON. The arguments end with NULL. */
json_t *run_program(const char *const *arguments, const char *input);

/* In place of a job, which can be longer than an argument may be: read it from standard input. */
#define JOB_ON_INPUT "-"

/* For the worker. Whatever a library prints from then on goes to standard error, and `channel` is
 * left for the result. */
sb_status begin_work(const char *job_text, json_t **job, int *channel);
sb_status hand_over(int channel, const json_t *result);

#endif
