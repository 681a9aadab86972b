/* A single NURBS patch as a map. */
#ifndef SB_CORE_GEOMETRY_NURBS_H
#define SB_CORE_GEOMETRY_NURBS_H

#include "core/geometry/map.h"
#include "core/splines/bspline.h"

enum { SB_NURBS_WEIGHT = SB_MAX_DIM };

typedef struct {
  int dim;
  sb_bspline basis[SB_MAX_DIM]; /* on (0, 1) */
  /* Homogeneous control points (wx, wy, wz, w), direction 0 fastest. */
  const double (*control)[SB_MAX_DIM + 1];
} sb_nurbs;

/* The `evaluate` of an sb_map whose context is an sb_nurbs. */
void sb_nurbs_evaluate(const void *context, const double across[SB_MAX_DIM], const double *along,
                       int count, sb_map_point *points);

/* Its `evaluate_lanes`. */
void sb_nurbs_evaluate_lanes(const void *context, const double across[SB_MAX_DIM],
                             const double *along, int vectors, sb_map_lanes *points);

/* Its `trace`. */
void sb_nurbs_trace(const void *context, const sb_parameter_line *parameters, const double *along,
                    int count, sb_frame *frames);

#endif
