#include "core/geometry/domain.h"

#include <math.h>
#include <stdio.h>

bool sb_piece_is_closed(const sb_domain *domain, int piece) {
  for (const sb_shape *shape = domain->shapes; shape < domain->shapes + domain->count; shape++)
    if (shape->piece == piece)
      for (int side = 0; side < 2 * domain->dim; side++)
        if (shape->sides[side].kind == SB_OUTFLOW)
          return false;
  return true;
}

sb_side_point sb_point_on_side(const sb_map *map, int side, const double t[SB_MAX_DIM - 1]) {
  sb_side_point s = {0};
  sb_map_point point;
  s.xi[side / 2] = side % 2;
  for (int i = 0; i < SB_MIN(map->dim, SB_MAX_DIM) - 1; i++)
    s.xi[sb_side_direction(side, i)] = t[i];
  sb_map_evaluate(map, s.xi, &point);
  const double *across = point.inverse[side / 2];
  const double length = sb_distance(across, (const double[SB_MAX_DIM]){0});
  s.thickness = 1 / length;
  for (int i = 0; i < SB_MAX_DIM; i++) {
    s.x[i] = point.x[i];
    s.outward[i] = (side % 2 ? 1 : -1) * across[i] / length;
  }
  return s;
}

void sb_side_grid_point(int dim, int along, int number, double t[SB_MAX_DIM - 1]) {
  const int row = number / along;
  t[0] = (number % along + 0.5) / along;
  t[1] = dim == 3 ? (row + 0.5) / along : 0;
}

double sb_distance(const double a[SB_MAX_DIM], const double b[SB_MAX_DIM]) {
  double sum = 0;
  for (int i = 0; i < SB_MAX_DIM; i++)
    sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sqrt(sum);
}

sb_face_name sb_name_face(const sb_domain *domain, sb_face face) {
  sb_face_name name;
  if (domain->count == 1)
    (void)snprintf(name.text, sizeof name.text, "side %d", face.side + 1);
  else
    (void)snprintf(name.text, sizeof name.text, "side %d of patch %d", face.side + 1,
                   domain->shapes[face.patch].label);
  return name;
}
