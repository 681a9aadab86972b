/* What the method needs to know of a user's patch, and whether it can use it. */
#ifndef SB_CORE_GEOMETRY_INSPECT_H
#define SB_CORE_GEOMETRY_INSPECT_H

#include "core/base/arena.h"
#include "core/geometry/nurbs.h"

/* Finds how smooth the patch really is at each interior knot, 0 where DF jumps, and whether it is
 * affine. Refuses a collapsed side and a fold. det DF may vanish at isolated points of the
 * boundary. */
sb_status sb_nurbs_map(sb_arena *arena, const sb_nurbs *nurbs, sb_map *map);

#endif
