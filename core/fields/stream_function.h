/* The stream function of a plane, divergence-free velocity: û = (∂ψ/∂η, −∂ψ/∂ξ). It is a spline of
 * degree k+1 that vanishes on the boundary, and its contours are the exact streamlines. */
#ifndef SB_CORE_FIELDS_STREAM_FUNCTION_H
#define SB_CORE_FIELDS_STREAM_FUNCTION_H

#include "core/splines/space.h"

typedef struct {
  const sb_space *space;
  double *coefficients;
} sb_stream_function;

sb_status sb_stream_function_create(sb_arena *arena, const sb_space *space, const double *velocity,
                                    sb_stream_function *psi);

double sb_stream_function_at(const sb_stream_function *psi, const double xi[SB_MAX_DIM]);

/* Climbs from xi, in steps that start at `step`, to the nearest maximum of sign·ψ. Returns ψ there.
 */
double sb_stream_function_extreme(const sb_stream_function *psi, double sign, double step,
                                  double xi[SB_MAX_DIM]);

#endif
