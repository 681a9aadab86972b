/* Whether det DF keeps one sign. */
#ifndef SB_CORE_GEOMETRY_REGULARITY_H
#define SB_CORE_GEOMETRY_REGULARITY_H

#include "core/base/status.h"
#include "core/geometry/map.h"

/* Samples every knot span, densely enough for a map of this degree, and descends from the lowest
 * samples. SB_BAD_INPUT for a fold, a collapsed side, or a zero inside the domain. */
sb_status sb_map_check_regular(const sb_map *map, int degree);

#endif
