/* Interpolation by the splines of a field, at their Greville points. */
#ifndef SB_CORE_TRANSPORT_INTERPOLATION_H
#define SB_CORE_TRANSPORT_INTERPOLATION_H

#include "core/discretization/patch.h"

/* That of the field's function number `position`. */
sb_map_point sb_greville_point(const sb_patch *patch, const sb_field *field, sb_index position);

/* Turns values at those points into coefficients. In each direction the field has all its splines,
 * or only one at an end. */
sb_status sb_interpolate(sb_arena *arena, const sb_space *space, const sb_field *field,
                         double *values);

#endif
