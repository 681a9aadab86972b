/* Picard's and Newton's methods for the steady flow, with continuation in the density. An engine
 * does the linear algebra, on one process or on many. */
#ifndef SB_CORE_SOLVERS_NEWTON_H
#define SB_CORE_SOLVERS_NEWTON_H

#include "core/solvers/accuracy.h"

/* The norms of b − 𝒜x and of b, where the system is Picard's at the wind. */
typedef struct {
  double residual, load;
} sb_flow_norms;

/* A flow has the discretization's velocities and then its pressures. */
typedef struct {
  sb_discretization *discretization;
  /* It keeps the residual. The scales are asked for only if they are not NULL. */
  sb_status (*measure)(void *context, const double *flow, sb_flow_norms *norms,
                       sb_solution_scales *scales);
  /* Solves for that residual, with the matrix of the discretization's form as it then stands. The
   * report gets the iteration and the times. */
  sb_status (*correct)(sb_arena *scratch, void *context, const sb_solver_options *options,
                       double *step, sb_report *report);
  void *context;
} sb_flow_engine;

enum { SB_MOST_NONLINEAR_STEPS = 2000 };

typedef struct sb_newton sb_newton;

/* It improves `flow`, which starts as zeros, and adds all that it does to the report. The patches
 * must have their background. */
sb_status sb_newton_create(sb_arena *arena, sb_flow_engine engine, const sb_solver_options *options,
                           double *flow, sb_report *report, sb_newton **newton);

/* Goes on from the latest flow, until the residual is within the tolerance or has fallen by the
 * factor `gain`. Stopping short is no error: see the report's stop and diagnosis. Afterwards the
 * flow is the wind. */
sb_status sb_newton_solve(sb_newton *newton, double gain);

/* Judges the result as a linear solve's is judged, and warns of backflow. */
sb_status sb_newton_finish(sb_newton *newton);

/* Adds the last few of some residuals to a diagnosis. */
void sb_note_history(const double *residuals, int count, sb_warnings *diagnosis);

#endif
