/* A and Q_ν with no global matrix. */
#ifndef SB_CORE_OPERATORS_MATRIX_FREE_H
#define SB_CORE_OPERATORS_MATRIX_FREE_H

#include "core/assembly/discretization.h"
#include "core/linalg/operator.h"

/* On an affine map the coefficients are constant, and both are sums of Kronecker products. */
sb_status sb_affine_operators(sb_arena *arena, const sb_discretization *discretization,
                              sb_operator *a, sb_operator *q);

/* On any map: sum factorization, with the geometry stored at the quadrature points. */
sb_status sb_curved_operators(sb_arena *arena, const sb_discretization *discretization,
                              sb_operator *a, sb_operator *q);

#endif
