/* The factors of B = −Q D, and the pressure's mass matrices. */
#ifndef SB_CORE_SYSTEM_DIVERGENCE_H
#define SB_CORE_SYSTEM_DIVERGENCE_H

#include "core/system/system.h"

typedef struct {
  sb_csr matrix; /* D */
  sb_operator forward, transpose;
  sb_operator mass_inverse; /* Q⁻¹, exactly */
} sb_divergence_tools;

sb_status sb_divergence_tools_create(sb_arena *arena, const sb_system *system,
                                     sb_divergence_tools *tools);

/* From Q_ν where that is a multiple of it. */
sb_status sb_pressure_mass(sb_arena *arena, const sb_system *system, sb_mass_weight weight,
                           sb_csr *mass);

/* Its inverse, by Cholesky's factor. */
sb_status sb_factor_pressure_mass(sb_arena *arena, const sb_system *system, sb_mass_weight weight,
                                  sb_operator *inverse);

/* difference × diag(weights) × differenceᵀ, where NULL weights are ones. One diagonal entry of each
 * closed range is doubled. That makes it regular, and changes no solution for a vector in its
 * range. */
sb_status sb_poisson_matrix(sb_arena *arena, const sb_csr *difference, const double *weights,
                            sb_ranges closed, sb_csr *matrix);

#endif
