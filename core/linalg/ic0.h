/* Incomplete Cholesky factorization with no fill, in reverse Cuthill–McKee order. */
#ifndef SB_CORE_LINALG_IC0_H
#define SB_CORE_LINALG_IC0_H

#include "core/linalg/csr.h"
#include "core/linalg/operator.h"

/* `inverse` applies (L Lᵀ)⁻¹ in the matrix's own numbering; `nnz` counts L with its diagonal.
 * A pivot that is not positive is SB_BREAKDOWN: no shift is tried. */
sb_status sb_ic0_operator(sb_arena *arena, const sb_csr *matrix, sb_operator *inverse,
                          int64_t *nnz);

#endif
