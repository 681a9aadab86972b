/* The matrix of the next coarser level. */
#ifndef SB_CORE_MULTIGRID_GALERKIN_H
#define SB_CORE_MULTIGRID_GALERKIN_H

#include "core/stencils/grid_matrix.h"

/* PᵀAP, for a `coarse` that has only its layout yet. */
sb_status sb_galerkin_product(sb_arena *arena, const sb_grid_matrix *fine,
                              const sb_csr *prolongation, sb_grid_matrix *coarse);

#endif
