/* The wall velocity at the mesh's Gauss points. A user's data may jump or peak between them, so
 * each point gets the value ∫ g L / w, with its Lagrange polynomial L and its weight w. The Gauss
 * rule then integrates g times any of the element's polynomials exactly. */
#ifndef SB_CORE_DISCRETIZATION_WALL_DATA_H
#define SB_CORE_DISCRETIZATION_WALL_DATA_H

#include "core/discretization/element.h"
#include "core/problems/side_quadrature.h"

/* Sets patch->wall_data, for a problem whose wall flux has been integrated. */
sb_status sb_fit_wall_data(sb_arena *arena, sb_patch *patch);

/* At point q of a side with data, which was visited last. Only fitted data have the flux. */
void sb_wall_data_at(const sb_element *element, int q, double values[SB_WALL_VALUES]);

#endif
