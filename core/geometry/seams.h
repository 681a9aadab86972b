/* Sides of a patch that lie against the patch itself, as the two ends of a closed ring do. */
#ifndef SB_CORE_GEOMETRY_SEAMS_H
#define SB_CORE_GEOMETRY_SEAMS_H

#include "core/base/arena.h"
#include "core/geometry/map.h"

/* partner[side] is the side that it touches or overlaps, or −1. It is found where the points just
 * outside a sample of the side lie in the domain. */
sb_status sb_map_find_seams(sb_arena *arena, const sb_map *map, int partner[2 * SB_MAX_DIM]);

#endif
