/* A flow from its mesh to its coefficients: one linear solve, or those of Newton's method. */
#ifndef SB_HARNESS_PETSC_FLOW_H
#define SB_HARNESS_PETSC_FLOW_H

#include "harness/petsc/solver.h"

typedef struct {
  double *coefficients; /* as fetch_solution() gives them */
  sb_report report;     /* without the norms */
  traffic in_solves;
} distributed_flow;

/* For Stokes flow, PETSc's options may replace the limits. */
sb_status solve_flow(sb_arena *arena, layout *l, sb_solver_options *options,
                     distributed_flow *flow);

#endif
