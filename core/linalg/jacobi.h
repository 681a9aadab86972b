/* The diagonal preconditioner. */
#ifndef SB_CORE_LINALG_JACOBI_H
#define SB_CORE_LINALG_JACOBI_H

#include "core/linalg/csr.h"
#include "core/linalg/operator.h"

/* Applies diag(matrix)⁻¹. SB_NOT_DEFINITE unless the diagonal is positive. */
sb_status sb_jacobi_operator(sb_arena *arena, const sb_csr *matrix, sb_operator *inverse);

#endif
