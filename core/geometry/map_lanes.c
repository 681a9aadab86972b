/* A map at vectors of points. */
#include "core/geometry/map.h"

void sb_set_lane(int dim, const sb_map_point *point, int lane, sb_map_lanes *points) {
  SB_ASSUME(dim <= SB_MAX_DIM);
  for (int i = 0; i < dim; i++) {
    points->x[i][lane] = point->x[i];
    for (int j = 0; j < dim; j++) {
      points->jacobian[i][j][lane] = point->jacobian[i][j];
      for (int l = 0; l < dim; l++)
        points->hessian[i][j][l][lane] = point->hessian[i][j][l];
    }
  }
}

static inline void set_identity(const int dim, const double across[SB_MAX_DIM], const double *along,
                                sb_map_lanes *points) {
  const sb_lanes zero = {0};
  for (int i = 0; i < dim; i++) {
    points->x[i] = zero + across[i];
    for (int j = 0; j < dim; j++) {
      points->jacobian[i][j] = points->inverse[i][j] = zero + (i == j ? 1.0 : 0.0);
      for (int l = 0; l < dim; l++)
        points->hessian[i][j][l] = zero;
    }
  }
  points->x[0] = SB_READ(along);
  points->determinant = zero + 1;
}

static inline void invert_jacobians(const int dim, sb_map_lanes *points) {
  sb_lane_adjugate(dim, points->jacobian, points->inverse, &points->determinant);
  const sb_lanes scale = 1 / points->determinant;
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      points->inverse[i][j] *= scale;
}

static void evaluate_singly(const sb_map *map, const double across[SB_MAX_DIM], const double *along,
                            sb_map_lanes *points) {
  sb_map_point single[SB_LANES];
  sb_map_evaluate_line(map, across, along, SB_LANES, single);
  for (int lane = 0; lane < SB_LANES; lane++)
    sb_set_lane(map->dim, &single[lane], lane, points);
}

void sb_map_evaluate_lanes(const sb_map *map, const double across[SB_MAX_DIM], const double *along,
                           int vectors, sb_map_lanes *points) {
  if (map->evaluate_lanes)
    map->evaluate_lanes(map->context, across, along, vectors, points);
  for (sb_map_lanes *p = points; p < points + vectors; p++, along += SB_LANES) {
    if (!map->evaluate) {
      SB_FOR_DIMENSION(map->dim, set_identity, across, along, p);
      continue;
    }
    if (!map->evaluate_lanes)
      evaluate_singly(map, across, along, p);
    SB_FOR_DIMENSION(map->dim, invert_jacobians, p);
  }
}
