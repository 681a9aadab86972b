/* Finished runs on disk, so that a long command can resume. */
#ifndef SB_HARNESS_JOBS_STORED_H
#define SB_HARNESS_JOBS_STORED_H

#include "harness/jobs/job.h"

typedef struct {
  const char *directory, *fingerprint;
} run_store;

sb_status open_run_store(const char *directory, run_store *store);

/* NULL unless this build stored one on this machine. A damaged file is simply replaced later. */
sb_record *stored_record(const run_store *store, const job *j);

sb_status store_record(const run_store *store, const job *j, const sb_record *record);

#endif
