/* Flow through the walls. The normal coefficients, which the space leaves out, take the L²
 * projection of g·n that keeps each side's flux. The solution is their field plus one with no
 * normal flow. */
#ifndef SB_CORE_DISCRETIZATION_NORMAL_FLOW_H
#define SB_CORE_DISCRETIZATION_NORMAL_FLOW_H

#include "core/discretization/discretization.h"

/* Sets the patches' `normal`. */
sb_status sb_project_normal_flow(sb_arena *arena, sb_discretization *discretization);

#endif
