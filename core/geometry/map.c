#include "core/geometry/map.h"

#include <math.h>

enum { NEWTON_STEPS = 30 };
static const double newton_tolerance = 1e-12;
static const double off_cusp = 1e-2;
static const double stuck = 1e-3; /* the boundary leaves less than this of a step */

static void invert_jacobian(sb_map_point *point) {
  double(*const j)[SB_MAX_DIM] = point->jacobian;
  const double adjugate[SB_MAX_DIM][SB_MAX_DIM] = {
      {j[1][1] * j[2][2] - j[1][2] * j[2][1], j[0][2] * j[2][1] - j[0][1] * j[2][2],
       j[0][1] * j[1][2] - j[0][2] * j[1][1]},
      {j[1][2] * j[2][0] - j[1][0] * j[2][2], j[0][0] * j[2][2] - j[0][2] * j[2][0],
       j[0][2] * j[1][0] - j[0][0] * j[1][2]},
      {j[1][0] * j[2][1] - j[1][1] * j[2][0], j[0][1] * j[2][0] - j[0][0] * j[2][1],
       j[0][0] * j[1][1] - j[0][1] * j[1][0]}};
  point->determinant =
      j[0][0] * adjugate[0][0] + j[0][1] * adjugate[1][0] + j[0][2] * adjugate[2][0];
  const double scale = 1 / point->determinant;
  for (int row = 0; row < SB_MAX_DIM; row++)
    for (int column = 0; column < SB_MAX_DIM; column++)
      point->inverse[row][column] = scale * adjugate[row][column];
}

void sb_map_evaluate_line(const sb_map *map, const double across[SB_MAX_DIM], const double *along,
                          int count, sb_map_point *points) {
  static const sb_map_point identity = {.jacobian = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                        .inverse = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                        .determinant = 1};
  for (int i = 0; i < count; i++) {
    points[i] = identity;
    points[i].x[0] = along[i];
    for (int d = 1; d < SB_MIN(map->dim, SB_MAX_DIM); d++)
      points[i].x[d] = across[d];
  }
  if (!map->evaluate)
    return;
  map->evaluate(map->context, across, along, count, points);
  for (int i = 0; i < count; i++)
    invert_jacobian(&points[i]);
}

void sb_map_evaluate(const sb_map *map, const double xi[SB_MAX_DIM], sb_map_point *point) {
  sb_map_evaluate_line(map, xi, xi, 1, point);
}

void sb_map_trace(const sb_map *map, const sb_parameter_line *line, const double *along, int count,
                  sb_frame *frames) {
  if (map->trace) {
    if (map->dim == 2)
      for (int n = 0; n < count; n++)
        frames[n] = (sb_frame){.tangent[2][2] = 1};
    map->trace(map->context, line, along, count, frames);
    return;
  }
  sb_parameter_line at = *line;
  for (int n = 0; n < count; n++) {
    sb_map_point point;
    at.xi[at.direction] = along[n];
    sb_map_evaluate(map, at.xi, &point);
    for (int i = 0; i < SB_MAX_DIM; i++) {
      frames[n].x[i] = point.x[i];
      for (int j = 0; j < SB_MAX_DIM; j++)
        frames[n].tangent[j][i] = point.jacobian[i][j];
    }
  }
}

bool sb_map_invert(const sb_map *map, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]) {
  for (int d = 0; d < SB_MAX_DIM; d++)
    xi[d] = d < map->dim ? 0.5 : 0;
  return sb_map_invert_from(map, x, xi);
}

bool sb_map_invert_from(const sb_map *map, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]) {
  for (int step = 0; step < NEWTON_STEPS; step++) {
    sb_map_point point;
    sb_map_evaluate(map, xi, &point);
    /* At a cusp, which clamping can reach, the map has no inverse: start again just inside. */
    if (point.determinant == 0) {
      if (x[0] == point.x[0] && x[1] == point.x[1] && x[2] == point.x[2])
        return true;
      for (int j = 0; j < map->dim; j++)
        xi[j] += off_cusp * (0.5 - xi[j]);
      continue;
    }
    double largest = 0;
    double moved = 0;
    for (int j = 0; j < map->dim; j++) {
      double change = 0;
      for (int i = 0; i < map->dim; i++)
        change += point.inverse[j][i] * (x[i] - point.x[i]);
      if (!isfinite(change))
        return false;
      const double next = fmin(fmax(xi[j] + change, 0), 1);
      largest = fmax(largest, fabs(change));
      moved = fmax(moved, fabs(next - xi[j]));
      xi[j] = next;
    }
    if (largest < newton_tolerance || moved < largest * stuck)
      return largest < newton_tolerance;
  }
  return false;
}

double sb_map_volume_scale(const sb_map *map) {
  sb_map_point centre;
  sb_map_evaluate(map, (const double[SB_MAX_DIM]){0.5, 0.5, map->dim == 3 ? 0.5 : 0}, &centre);
  return centre.determinant;
}
