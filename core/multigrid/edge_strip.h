/* The edges along the interfaces, for which the curl smoother solves exactly. There the penalty
 * ties the patches and the directions together. */
#ifndef SB_CORE_MULTIGRID_EDGE_STRIP_H
#define SB_CORE_MULTIGRID_EDGE_STRIP_H

#include "core/stencils/grid_matrix.h"

/* From a residual r of the velocity to the correction C (CᵀAC)⁻¹Cᵀr, where C is the curl of those
 * edges. It has no rows if there are none. */
sb_status sb_edge_strip_create(sb_arena *arena, const sb_grid_matrix *a, const sb_layout *edges,
                               const sb_csr *curl, sb_operator *correction);

/* The layers of a field's edges that the strip takes at a side. */
sb_index sb_edge_strip_depth(const sb_grid *grid, int field, int side);

#endif
