/* For each component of the velocity, the Kronecker sum nearest to its diagonal block of A,
 * inverted by fast diagonalization. */
#ifndef SB_CORE_FITS_VELOCITY_FIT_H
#define SB_CORE_FITS_VELOCITY_FIT_H

#include "core/discretization/patch.h"
#include "core/kronecker/kronecker.h"
#include "core/physics/weak_form.h"

sb_status sb_fd_velocity(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                         sb_kronecker_sum *sum, sb_operator *inverse);

#endif
