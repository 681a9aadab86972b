/* Each job runs in a process of its own. It has its own peak memory, meets no cache or heap that
 * another job left, and takes nothing with it if it crashes. */
#ifndef SB_HARNESS_WORKER_H
#define SB_HARNESS_WORKER_H

#include "harness/support.h"

/* The job's record, which has a `status` and, after a failure, a `message`. */
json_t *run_job(const json_t *job);

/* The hidden command `worker JOB`. */
sb_status serve_job(const char *job_text);

#endif
