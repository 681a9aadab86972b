#include "core/quadrature/frozen.h"

#include <string.h>

void sb_freeze_form(const sb_patch *patch, const sb_weak_form *form, int side,
                    const double across[SB_MAX_DIM], const double along[SB_LANES],
                    sb_frozen_form *frozen) {
  const int dim = patch->space.dim;
  sb_map_lanes map;
  sb_quadrature_point point;
  sb_mode_space work = {0};
  sb_map_evaluate_lanes(&patch->shape->map, across, along, 1, &map);
  memset(map.hessian, 0, sizeof map.hessian);
  sb_quadrature_point_start(patch, &map, &point);
  for (int lane = 0; lane < SB_LANES; lane++) {
    double x[SB_MAX_DIM];
    sb_lane_position(dim, &map, lane, x);
    point.weight[lane] = fabs(map.determinant[lane]);
    for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
      point.at.coefficient[which][lane] = sb_coefficient_value(&patch->settings, which, x);
  }
  if (side != SB_INTERIOR)
    sb_move_to_side(patch, side, &point);
  frozen->partials = sb_partials_of(form->unknowns, dim);
  sb_find_factors(form, dim, side != SB_INTERIOR, &point, &work, SB_LANES,
                  (double *)frozen->factor);
}
