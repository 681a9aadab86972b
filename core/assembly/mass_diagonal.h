/* The diagonal of ∫ √ν u·v, which weighs the velocities in BFBT. */
#ifndef SB_CORE_ASSEMBLY_MASS_DIAGONAL_H
#define SB_CORE_ASSEMBLY_MASS_DIAGONAL_H

#include "core/discretization/discretization.h"

sb_status sb_velocity_mass_diagonal(sb_arena *arena, const sb_discretization *discretization,
                                    double **diagonal);

#endif
