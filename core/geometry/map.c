#include "core/geometry/map.h"

#include <math.h>

enum { NEWTON_STEPS = 30 };
static const double newton_tolerance = 1e-12;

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

void sb_map_evaluate(const sb_map *map, const double xi[SB_MAX_DIM], sb_map_point *point) {
  static const sb_map_point identity = {.jacobian = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                        .inverse = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                        .determinant = 1};
  *point = identity;
  for (int d = 0; d < map->dim; d++)
    point->x[d] = xi[d];
  if (map->evaluate) {
    map->evaluate(map->context, xi, point);
    invert_jacobian(point);
  }
}

bool sb_map_invert(const sb_map *map, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]) {
  for (int d = 0; d < SB_MAX_DIM; d++)
    xi[d] = d < map->dim ? 0.5 : 0;
  for (int step = 0; step < NEWTON_STEPS; step++) {
    sb_map_point point;
    sb_map_evaluate(map, xi, &point);
    double largest = 0;
    for (int j = 0; j < map->dim; j++) {
      double change = 0;
      for (int i = 0; i < map->dim; i++)
        change += point.inverse[j][i] * (x[i] - point.x[i]);
      xi[j] = fmin(fmax(xi[j] + change, 0), 1);
      largest = fmax(largest, fabs(change));
    }
    if (largest < newton_tolerance)
      return true;
  }
  return false;
}
