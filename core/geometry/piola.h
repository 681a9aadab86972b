/* The Piola transform u = DF û / det DF, with its gradient. */
#ifndef SB_CORE_GEOMETRY_PIOLA_H
#define SB_CORE_GEOMETRY_PIOLA_H

#include "core/geometry/map.h"

typedef struct {
  double value[SB_MAX_DIM];
  double gradient[SB_MAX_DIM][SB_MAX_DIM]; /* ∂u_i/∂x_l */
} sb_velocity;

/* The partials of a parametric function: its value (0) and its derivative in direction j (1 + j).
 */
enum { SB_MAX_PARTIALS = SB_MAX_DIM + 1 };

/* u and ∇u are linear in the partials of û: mode[c][s] is what partial s of component c
 * contributes. */
typedef struct {
  sb_velocity mode[SB_MAX_DIM][SB_MAX_PARTIALS];
} sb_piola;

void sb_piola_at(int dim, const sb_map_point *point, sb_piola *piola);

static inline double sb_divergence(const sb_velocity *u) {
  return u->gradient[0][0] + u->gradient[1][1] + u->gradient[2][2];
}

#endif
