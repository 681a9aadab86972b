/* Each job runs in a process of its own. It has its own peak memory, meets no cache or heap that
 * another job left, and takes nothing with it if it crashes. Jobs and records cross the pipe as
 * JSON. */
#ifndef SB_HARNESS_JOBS_WORKER_H
#define SB_HARNESS_JOBS_WORKER_H

#include "core/base/process.h"
#include "harness/jobs/job.h"

typedef struct {
  sb_record **at;
  size_t count, capacity;
} record_list;

void add_record(record_list *list, sb_record *record);

/* The job's record, whatever became of the run. */
sb_record *run_job(const job *j);

/* The same in two steps, so that jobs can overlap. */
typedef struct {
  sb_process process;
  job_list jobs;
  const char *failure; /* to start */
} running_jobs;

void start_job(const job *j, running_jobs *running);

/* The same for any worker. With `as_argument` the jobs follow its arguments; otherwise they are on
 * its standard input, which has no limit of length. */
void start_worker(const char *const *arguments, const job_list *jobs, bool as_argument,
                  running_jobs *running);

/* A record for each job, and then any further ones that the last job gave. */
record_list finish_jobs(running_jobs *running);

/* For the worker, which has its jobs as the argument or, for "-", on standard input. Whatever a
 * library prints from then on goes to standard error, and `channel` is left for the records. */
sb_status begin_work(const char *argument, job_list *jobs, int *channel);
sb_status hand_over(int channel, const record_list *records);

#endif
