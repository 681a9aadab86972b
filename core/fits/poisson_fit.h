/* The Kronecker sum nearest to D diag(weights) Dᵀ, inverted by fast diagonalization. It is exact
 * for the inverse diagonal of the velocity's mass matrix on a box. */
#ifndef SB_CORE_FITS_POISSON_FIT_H
#define SB_CORE_FITS_POISSON_FIT_H

#include "core/linalg/operator.h"
#include "core/splines/space.h"

sb_status sb_fd_poisson(sb_arena *arena, const sb_space *space, const double *weights,
                        sb_operator *inverse);

#endif
