/* A map F from the unit square or cube to the domain. A plane map is the identity in z. */
#ifndef SB_CORE_GEOMETRY_MAP_H
#define SB_CORE_GEOMETRY_MAP_H

#include "core/splines/bspline.h"

typedef struct {
  double x[SB_MAX_DIM];
  double jacobian[SB_MAX_DIM][SB_MAX_DIM];            /* ∂x_i/∂ξ_j */
  double hessian[SB_MAX_DIM][SB_MAX_DIM][SB_MAX_DIM]; /* ∂²x_i/∂ξ_j∂ξ_l */
  double inverse[SB_MAX_DIM][SB_MAX_DIM];             /* ∂ξ_j/∂x_i as [j][i] */
  double determinant;
} sb_map_point;

typedef struct {
  int dim;
  /* For the points (along[i], across[1], across[2]) of one line, overwrites x, jacobian and
   * hessian, which arrive as the identity's. NULL is the identity. Called from several threads at
   * once. */
  void (*evaluate)(const void *context, const double across[SB_MAX_DIM], const double *along,
                   int count, sb_map_point *points);
  const void *context;
  bool affine;
  sb_breaks breaks[SB_MAX_DIM];
} sb_map;

static inline bool sb_map_is_affine(const sb_map *map) {
  return !map->evaluate || map->affine;
}

/* Points on a line share much of the work. This many at once fit the first cache. */
enum { SB_MAP_BATCH = 64 };
void sb_map_evaluate_line(const sb_map *map, const double across[SB_MAX_DIM], const double *along,
                          int count, sb_map_point *points);

void sb_map_evaluate(const sb_map *map, const double xi[SB_MAX_DIM], sb_map_point *point);

/* Solves F(xi) = x by Newton's method from the centre. False if x is outside the domain. */
bool sb_map_invert(const sb_map *map, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]);

/* The same from the xi that is given. */
bool sb_map_invert_from(const sb_map *map, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]);

/* det DF at the centre. It has that sign everywhere. */
double sb_map_volume_scale(const sb_map *map);

#endif
