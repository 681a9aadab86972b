/* The distributed solution as functions. */
#ifndef SB_HARNESS_PETSC_FIELDS_H
#define SB_HARNESS_PETSC_FIELDS_H

#include "core/fields/norms.h"
#include "harness/petsc/system.h"

/* Each rank integrates over its own share of the elements. */
sb_status measure_distributed(sb_arena *arena, const distributed_system *system, Vec solution,
                              sb_norms *norms);

/* The solution in the core's numbering, filled in for the layers of functions in [begin, end). The
 * rest is never touched, and so takes no memory. All ranks call it. */
sb_status fetch_layers(sb_arena *arena, const distributed_system *system, Vec solution,
                       sb_index begin, sb_index end, double **coefficients);

#endif
