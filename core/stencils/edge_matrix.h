/* The curl C from the edges to the velocities, and what it makes of a velocity's matrix A. */
#ifndef SB_CORE_STENCILS_EDGE_MATRIX_H
#define SB_CORE_STENCILS_EDGE_MATRIX_H

#include "core/stencils/grid_matrix.h"

sb_status sb_edge_curl(sb_arena *arena, const sb_layout *velocities, const sb_layout *edges,
                       sb_csr *curl);

/* The blocks CᵢᵀA Cᵢ of each patch and each direction i of the edges, for a symmetric A. Unlike all
 * of CᵀAC, each is definite. */
sb_status sb_edge_blocks(sb_arena *arena, const sb_grid_matrix *a, const sb_grid *edge_grids,
                         sb_stencil *blocks);

#endif
