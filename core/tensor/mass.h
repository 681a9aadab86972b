/* The pressure mass matrix of the parametric domain, a Kronecker product of banded matrices. */
#ifndef SB_CORE_TENSOR_MASS_H
#define SB_CORE_TENSOR_MASS_H

#include "core/linalg/operator.h"
#include "core/splines/space.h"

sb_status sb_parametric_mass_inverse(sb_arena *arena, const sb_space *space, sb_operator *inverse);

#endif
