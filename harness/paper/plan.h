/* The distinct jobs that a reproduction needs, and their records. */
#ifndef SB_HARNESS_PAPER_PLAN_H
#define SB_HARNESS_PAPER_PLAN_H

#include "harness/support.h"

enum { QUICK_ELEMENTS = 32 };

typedef struct {
  bool quick;      /* jobs on meshes finer than QUICK_ELEMENTS are left out */
  json_t *jobs;    /* by their canonical text */
  json_t *records; /* the same, once they have run */
} plan;

plan plan_create(bool quick);
void plan_add(plan *p, json_t *job);

/* NULL if the job was left out. */
json_t *plan_record(const plan *p, const json_t *job);

/* Runs the jobs, cheap ones first, with progress on standard error. A finished job is stored in
 * `directory`, and unless `fresh`, one stored by the same build on the same machine is reused.
 * A job that fails is counted and not stored; a write that fails ends the run. */
sb_status plan_run(plan *p, const char *directory, bool fresh, int *failures);

#endif
