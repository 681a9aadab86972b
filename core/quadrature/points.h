/* Quadrature points with their geometry and coefficients, a vector at a time. */
#ifndef SB_CORE_QUADRATURE_POINTS_H
#define SB_CORE_QUADRATURE_POINTS_H

#include "core/discretization/patch.h"
#include "core/quadrature/transform.h"
#include "core/splines/lines.h"

typedef struct {
  sb_point at;
  sb_lanes weight; /* with the measure of the volume or of the side */
  sb_transform transform;
} sb_quadrature_point;

/* Sets the transform and the settings. The weight and the coefficients are left to the caller. */
void sb_quadrature_point_start(const sb_patch *patch, const sb_map_lanes *map,
                               sb_quadrature_point *point);

/* Makes a point with the volume's measure one of a side: sets its normal and size, and converts its
 * weight. */
void sb_move_to_side(const sb_patch *patch, int side, sb_quadrature_point *point);

/* Any Gauss points of a side, one in each lane. The weight is that of the unit of parametric area.
 */
void sb_gather_side_points(const sb_patch *patch, int side, const sb_gauss_point points[SB_LANES],
                           sb_quadrature_point *point);

enum { SB_BATCH_VECTORS = SB_MAP_BATCH / SB_LANES };

/* The next places of a line. */
typedef struct {
  const sb_patch *patch;
  const sb_lines *lines;
  sb_gauss_point on_line;
  double across[SB_MAX_DIM];
  sb_index first;
  int vectors;
  sb_lanes measure[SB_BATCH_VECTORS]; /* the weight times |det DF|; 0 for padding */
  sb_lanes coefficient[SB_BATCH_VECTORS][SB_COEFFICIENT_COUNT];
  sb_map_lanes map[SB_BATCH_VECTORS];
} sb_batch;

/* Before the first places. The lines may be those of a region of the patch. */
void sb_batch_start(const sb_patch *patch, const sb_lines *lines, sb_index line, sb_batch *batch);

/* False at the end of the line. */
bool sb_batch_next(sb_batch *batch);

static inline sb_index sb_batch_place(const sb_batch *batch, int vector) {
  return batch->first + vector * SB_LANES;
}

/* The Gauss point in one lane. */
sb_gauss_point sb_batch_lane(const sb_batch *batch, int vector, int lane);

void sb_batch_point(const sb_batch *batch, int vector, sb_quadrature_point *point);

#endif
