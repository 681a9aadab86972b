#include "core/discretization/element_point.h"

#include <math.h>

void sb_element_point_measure(const sb_axis_sample *const along[SB_MAX_DIM],
                              const int q[SB_MAX_DIM], int side, sb_element_point *point) {
  point->weight = along[0]->weight[q[0]] * along[1]->weight[q[1]] * along[2]->weight[q[2]] *
                  fabs(point->map.determinant);

  if (side == SB_INTERIOR)
    return;

  /* Nanson: m ds = |det DF| DF⁻ᵀ m̂ dŝ. */
  const double *across = point->map.inverse[side / 2];
  const double length = sqrt(across[0] * across[0] + across[1] * across[1] + across[2] * across[2]);
  for (int i = 0; i < SB_MAX_DIM; i++)
    point->normal[i] = (side % 2 ? across[i] : -across[i]) / length;
  point->weight *= length;
  point->size = along[side / 2]->width / length;
}

sb_velocity sb_element_point_velocity(int dim, const sb_element_point *point,
                                      double partials[SB_MAX_DIM][SB_MAX_PARTIALS]) {
  sb_velocity u = {0};
  for (int c = 0; c < dim; c++)
    for (int s = 0; s <= dim; s++) {
      const sb_velocity *mode = &point->piola.mode[c][s];
      for (int i = 0; i < SB_MAX_DIM; i++) {
        u.value[i] += partials[c][s] * mode->value[i];
        for (int l = 0; l < SB_MAX_DIM; l++)
          u.gradient[i][l] += partials[c][s] * mode->gradient[i][l];
      }
    }
  return u;
}
