/* The velocity block of `fd`: for each component, the Kronecker sum nearest to its diagonal block
 * of A, inverted by fast diagonalization. The pressure block is the system's fitted mass matrix. */
#ifndef SB_CORE_SOLVERS_FD_H
#define SB_CORE_SOLVERS_FD_H

#include "core/assembly/discretization.h"
#include "core/tensor/kronecker.h"

sb_status sb_fd_velocity(sb_arena *arena, const sb_discretization *discretization,
                         sb_kronecker_sum *sum, sb_operator *inverse);

#endif
