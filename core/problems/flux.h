/* The flux of the wall velocity, which must vanish for an incompressible flow. */
#ifndef SB_CORE_PROBLEMS_FLUX_H
#define SB_CORE_PROBLEMS_FLUX_H

#include "core/base/status.h"
#include "core/problems/problem.h"

/* Integrates it on grids of its own, so the answer does not depend on the mesh. SB_BAD_INPUT, with
 * the flux, if it is more than those grids' own error and 1e-7 of the gross flux. */
sb_status sb_check_flux(const sb_problem *problem, bool *flows_through_walls);

#endif
