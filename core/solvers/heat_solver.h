/* The linear solves of the temperature's equation: GMRES with a V-cycle, or with LU where the
 * Péclet number is too high for that. */
#ifndef SB_CORE_SOLVERS_HEAT_SOLVER_H
#define SB_CORE_SOLVERS_HEAT_SOLVER_H

#include "core/krylov/iteration.h"
#include "core/transport/temperature.h"

/* Start from the space alone. */
typedef struct {
  const sb_temperature_space *space;
  bool needs_factors;
  /* Of all solves so far. */
  int solves, iterations;
  double seconds;
} sb_heat_solver;

/* The step that removes a residual, at the wind, but for a share `tolerance` or what rounding
 * leaves. Both are on all nodes; the fixed ones' residuals are ignored. */
sb_status sb_find_heat_step(sb_heat_solver *solver, const double *residual, double tolerance,
                            double *step);

#endif
