/* The next coarser mesh of a multigrid method. */
#ifndef SB_CORE_DISCRETIZATION_COARSENING_H
#define SB_CORE_DISCRETIZATION_COARSENING_H

#include "core/discretization/discretization.h"

/* False if each patch is one element. */
bool sb_can_coarsen(const sb_discretization *discretization);

/* The spaces and their numbering, with no data; see sb_axis_coarsen(). Elements that are more than
 * `stretching` times as long as the thinnest of their patch wait for a later level. It may be
 * infinite. */
sb_status sb_coarsen(sb_arena *arena, const sb_discretization *fine, double stretching,
                     sb_discretization *coarse);

/* The same, but its unknowns are not numbered. */
sb_status sb_coarsen_outline(sb_arena *arena, const sb_discretization *fine, double stretching,
                             sb_discretization *coarse);

#endif
