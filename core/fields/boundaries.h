/* The force of the fluid on a body: −∫ σ(u)m − p m − penalty (u − g), with m out of the fluid. */
#ifndef SB_CORE_FIELDS_BODY_H
#define SB_CORE_FIELDS_BODY_H

#include "core/discretization/discretization.h"

/* NaN if the problem has no body. */
typedef struct {
  double force[SB_MAX_DIM];
  double torque; /* about the z axis */
} sb_body_load;

sb_status sb_measure_body(sb_arena *arena, const sb_discretization *discretization,
                          const double *solution, sb_body_load *load);

#endif
