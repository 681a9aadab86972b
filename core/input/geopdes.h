/* GeoPDEs' single-patch NURBS text format, versions 2.1 and 0.7. */
#ifndef SB_CORE_INPUT_GEOPDES_H
#define SB_CORE_INPUT_GEOPDES_H

#include "core/geometry/map.h"
#include "core/input/source.h"

enum {
  SB_GEOMETRY_FILE_LIMIT = 64 << 20, /* bytes */
  SB_MAX_GEOMETRY_DEGREE = SB_MAX_ORDER - 1,
  SB_MAX_CONTROL_POINTS = 250000
};

/* Reads the patch, scales its knots to (0, 1), and refuses a map that the method cannot use. */
sb_status sb_geopdes_parse(sb_arena *arena, const sb_source *source, sb_map *map,
                           sb_warnings *warnings);

#endif
