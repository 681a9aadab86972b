/* The distinct jobs that a reproduction needs, and their records. */
#ifndef SB_HARNESS_PAPER_PLAN_H
#define SB_HARNESS_PAPER_PLAN_H

#include "harness/jobs/worker.h"

enum { QUICK_ELEMENTS = 32 };

typedef struct {
  bool quick; /* jobs on meshes finer than QUICK_ELEMENTS are left out */
  job_list jobs;
  record_list records; /* of each job; NULL until it has run */
  json_t *positions;   /* of the jobs, by their keys */
} plan;

plan plan_create(bool quick);
void plan_add(plan *p, const job *j);

/* The place for the job's record, or NULL if the job was left out. */
sb_record **plan_place(const plan *p, const job *j);

/* NULL if the job was left out. */
const sb_record *plan_record(const plan *p, const job *j);

/* Runs the jobs, cheap ones first, with progress on standard error. A finished job is stored in
 * `directory`, and unless `fresh`, one stored by the same build on the same machine is reused.
 * A job that fails is counted and not stored; a write that fails ends the run. */
sb_status plan_run(plan *p, const char *directory, bool fresh, int *failures);

#endif
