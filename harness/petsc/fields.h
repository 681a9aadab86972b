/* The distributed solution as functions. */
#ifndef SB_HARNESS_PETSC_FIELDS_H
#define SB_HARNESS_PETSC_FIELDS_H

#include "harness/petsc/layout.h"

/* The coefficients of this rank's discretization. */
sb_status fetch_solution(sb_arena *arena, const layout *l, Vec solution, double **coefficients);

/* The other way round, into a vector without units. */
sb_status place_solution(const layout *l, const double *coefficients, Vec solution);

#endif
