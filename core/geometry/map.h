/* A map F from the unit square or cube to the domain. A plane map is the identity in z. */
#ifndef SB_CORE_GEOMETRY_MAP_H
#define SB_CORE_GEOMETRY_MAP_H

#include "core/base/types.h"

typedef struct {
  double x[SB_MAX_DIM];
  double jacobian[SB_MAX_DIM][SB_MAX_DIM];            /* ∂x_i/∂ξ_j */
  double hessian[SB_MAX_DIM][SB_MAX_DIM][SB_MAX_DIM]; /* ∂²x_i/∂ξ_j∂ξ_l */
  double inverse[SB_MAX_DIM][SB_MAX_DIM];             /* ∂ξ_j/∂x_i as [j][i] */
  double determinant;
} sb_map_point;

typedef struct {
  int dim;
  /* Overwrites x, jacobian and hessian, which arrive as the identity's. NULL is the identity.
   * Called from several threads at once. */
  void (*evaluate)(const void *context, const double xi[SB_MAX_DIM], sb_map_point *point);
  const void *context;
} sb_map;

void sb_map_evaluate(const sb_map *map, const double xi[SB_MAX_DIM], sb_map_point *point);

/* Solves F(xi) = x by Newton's method from the centre. False if x is outside the domain. */
bool sb_map_invert(const sb_map *map, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]);

#endif
