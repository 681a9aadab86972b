/* From a coarse mesh to a fine one. The spaces are nested, so it is knot insertion and needs no
 * geometry. */
#ifndef SB_CORE_MULTIGRID_TRANSFER_H
#define SB_CORE_MULTIGRID_TRANSFER_H

#include "core/stencils/layout.h"

/* The coefficients of each coarse function among the fine ones, as its column. */
sb_status sb_knot_insertion(sb_arena *arena, const sb_bspline *fine, const sb_bspline *coarse,
                            sb_csr *matrix);

/* P, between global vectors. */
sb_status sb_prolongation(sb_arena *arena, const sb_layout *fine, const sb_layout *coarse,
                          sb_csr *matrix);

#endif
