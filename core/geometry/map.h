/* A map F from the unit square or cube to the domain. A plane map is the identity in z. */
#ifndef SB_CORE_GEOMETRY_MAP_H
#define SB_CORE_GEOMETRY_MAP_H

#include "core/base/simd.h"
#include "core/splines/bspline.h"

typedef struct {
  double x[SB_MAX_DIM];
  double jacobian[SB_MAX_DIM][SB_MAX_DIM];            /* ∂x_i/∂ξ_j */
  double hessian[SB_MAX_DIM][SB_MAX_DIM][SB_MAX_DIM]; /* ∂²x_i/∂ξ_j∂ξ_l */
  double inverse[SB_MAX_DIM][SB_MAX_DIM];             /* ∂ξ_j/∂x_i as [j][i] */
  double determinant;
} sb_map_point;

/* The same for a vector of points. Only the entries below the map's dimension are set. */
typedef struct {
  _Alignas(sizeof(sb_lanes)) sb_lanes x[SB_MAX_DIM];
  sb_lanes jacobian[SB_MAX_DIM][SB_MAX_DIM], hessian[SB_MAX_DIM][SB_MAX_DIM][SB_MAX_DIM];
  sb_lanes inverse[SB_MAX_DIM][SB_MAX_DIM], determinant;
} sb_map_lanes;

/* A point with first derivatives alone. */
typedef struct {
  double x[SB_MAX_DIM];
  double tangent[SB_MAX_DIM][SB_MAX_DIM]; /* ∂x_i/∂ξ_j as [j][i] */
} sb_frame;

/* The parameters that differ from `xi` in one direction only. */
typedef struct {
  int direction;
  double xi[SB_MAX_DIM];
} sb_parameter_line;

typedef struct {
  int dim;
  /* For the points (along[i], across[1], across[2]) of one line, overwrites x, jacobian and
   * hessian, which arrive as the identity's. NULL is the identity. Called from several threads at
   * once. */
  void (*evaluate)(const void *context, const double across[SB_MAX_DIM], const double *along,
                   int count, sb_map_point *points);
  const void *context;
  /* The same for so many vectors of points, if the map has a faster way than one by one. */
  void (*evaluate_lanes)(const void *context, const double across[SB_MAX_DIM], const double *along,
                         int vectors, sb_map_lanes *points);
  /* The frames along a line of any direction, if the map has a faster way than one by one. It sets
   * the entries below the map's dimension. */
  void (*trace)(const void *context, const sb_parameter_line *line, const double *along, int count,
                sb_frame *frames);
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

void sb_map_evaluate_lanes(const sb_map *map, const double across[SB_MAX_DIM], const double *along,
                           int vectors, sb_map_lanes *points);

/* For up to SB_MAP_BATCH points. */
void sb_map_trace(const sb_map *map, const sb_parameter_line *line, const double *along, int count,
                  sb_frame *frames);

static inline void sb_lane_position(int dim, const sb_map_lanes *points, int lane,
                                    double x[SB_MAX_DIM]) {
  for (int d = 0; d < SB_MAX_DIM; d++)
    x[d] = d < dim ? points->x[d][lane] : 0;
}

/* Sets x, the Jacobian and the Hessian of one lane. */
void sb_set_lane(int dim, const sb_map_point *point, int lane, sb_map_lanes *points);

void sb_map_evaluate(const sb_map *map, const double xi[SB_MAX_DIM], sb_map_point *point);

/* Solves F(xi) = x by Newton's method from the centre. False if x is outside the domain. */
bool sb_map_invert(const sb_map *map, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]);

/* The same from the xi that is given. */
bool sb_map_invert_from(const sb_map *map, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]);

/* det DF at the centre. It has that sign everywhere. */
double sb_map_volume_scale(const sb_map *map);

#endif
