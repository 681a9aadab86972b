/* The sparse product that the solvers use. On a tensor-product grid, neighbouring rows have the
 * same diagonals. A slice of up to eight rows is stored by diagonals: one index serves eight
 * entries, and both the entries and x are read as whole vectors. Any matrix gives the right
 * product; a stencil gives it fast. */
#ifndef SB_CORE_LINALG_SLICED_H
#define SB_CORE_LINALG_SLICED_H

#include "core/linalg/csr.h"
#include "core/linalg/operator.h"

/* Copies the entries; the operator does not refer to `matrix`. */
sb_status sb_sliced_operator(sb_arena *arena, const sb_csr *matrix, sb_operator *result);

/* The matrix and its transpose. */
sb_status sb_sliced_pair(sb_arena *arena, const sb_csr *matrix, sb_operator *forward,
                         sb_operator *transpose);

#endif
