/* The distributed solution as functions. */
#ifndef SB_HARNESS_PETSC_FIELDS_H
#define SB_HARNESS_PETSC_FIELDS_H

#include "core/fields/norms.h"
#include "harness/petsc/system.h"

/* Gives every rank the whole solution, in the core's numbering. */
sb_status fetch_solution(sb_arena *arena, const distributed_system *system, Vec solution,
                         double **coefficients);

/* Each rank integrates over its own share of the points. */
sb_status measure_distributed(sb_arena *arena, const distributed_system *system,
                              const double *coefficients, sb_norms *norms);

#endif
