/* What a run asks of the machine, for a scaling study. */
#ifndef SB_HARNESS_PETSC_USAGE_H
#define SB_HARNESS_PETSC_USAGE_H

#include "harness/petsc/agreement.h"
#include "library/records/record.h"

/* This rank's counts in PETSc's log. They are NaN if PETSc was built without one. */
typedef struct {
  double messages, bytes, reductions;
} traffic;

traffic traffic_so_far(void);
traffic traffic_since(traffic start);

/* All ranks call it. `idle_mb` is this rank's memory before it had a problem. */
sb_status put_usage(traffic in_solve, double idle_mb, sb_record *record);

#endif
