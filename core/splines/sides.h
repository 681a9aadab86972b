/* The sides of a patch. Side 2d is ξ_d = 0, and side 2d + 1 is ξ_d = 1. */
#ifndef SB_CORE_SPLINES_SIDES_H
#define SB_CORE_SPLINES_SIDES_H

#include "core/base/types.h"

enum { SB_MAX_SIDES = 2 * SB_MAX_DIM };
enum { SB_INTERIOR = -1 }; /* in place of a side */

typedef enum {
  SB_WALL,
  SB_SLIP,
  SB_OUTFLOW,
  SB_JOINED, /* to another side, at an interface */
  SB_CUT     /* of a region: it lies inside the patch */
} sb_side_kind;

static inline const char *sb_side_kind_name(sb_side_kind kind) {
  return kind == SB_WALL      ? "wall"
         : kind == SB_SLIP    ? "slip"
         : kind == SB_OUTFLOW ? "outflow"
                              : "interface";
}

static inline bool sb_fixes_normal(sb_side_kind kind) {
  return kind == SB_WALL || kind == SB_SLIP;
}

/* The direction in which the side's coordinate number i runs. In 2D the second is the unused one.
 */
static inline int sb_side_direction(int side, int i) {
  return i + (i >= side / 2);
}

#endif
