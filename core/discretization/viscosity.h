/* A viscosity that varies, as a factor of the settings' own. */
#ifndef SB_CORE_DISCRETIZATION_VISCOSITY_H
#define SB_CORE_DISCRETIZATION_VISCOSITY_H

#include "core/discretization/discretization.h"
#include "core/discretization/element_point.h"

/* Sets the patches' tables and the typical viscosity. SB_BAD_INPUT if it is not positive and in
 * range at some Gauss point, inside or on a side. */
sb_status sb_tabulate_viscosity(sb_arena *arena, sb_discretization *discretization);

/* On a side it is the limit from inside the patch, since it may jump there. */
double sb_side_viscosity(const sb_patch *patch, int side, const sb_map_point *point);

/* At point q[d] of each of an element's samples. */
static inline double sb_inner_viscosity(const sb_patch *patch,
                                        const sb_axis_sample *const along[SB_MAX_DIM],
                                        const int q[SB_MAX_DIM]) {
  const sb_viscosity_table *table = &patch->viscosity;
  size_t place = 0;
  if (!table->at)
    return 1;
  for (int d = 0; d < SB_MAX_DIM; d++)
    place += ((size_t)(along[d] - table->first[d]) * along[d]->count + q[d]) * table->stride[d];
  return table->at[place];
}

#endif
