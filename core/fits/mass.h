/* The pressure mass matrix of each patch as a Kronecker product of banded matrices, scaled to fit
 * the map: Q_ν ≈ S (M ⊗ M) S with S² = 1/(stress factor × |det DF|) at the centroid of each
 * function. It is exact on an affine map, and tends to Q_ν on any other as the mesh is refined. */
#ifndef SB_CORE_FITS_MASS_H
#define SB_CORE_FITS_MASS_H

#include "core/discretization/discretization.h"
#include "core/kronecker/kronecker.h"

typedef struct {
  sb_kronecker_sum parametric;
  double *scaling; /* S⁻¹ */
  sb_operator inverse;
  bool exact;
} sb_fitted_mass;

/* Without the factor of a viscosity that varies. */
sb_status sb_fitted_mass_create(sb_arena *arena, const sb_discretization *discretization,
                                sb_fitted_mass *mass);

/* With it, where S² = Q_ν1 / (M ⊗ M)1 is a mean over each function, since it may vary faster than
 * they. */
sb_status sb_lumped_fit_create(sb_arena *arena, const sb_discretization *discretization,
                               const sb_operator *q, sb_fitted_mass *mass);

/* Its entries in the places of `pattern`. */
sb_status sb_fitted_mass_matrix(sb_arena *arena, const sb_fitted_mass *mass, const sb_csr *pattern,
                                sb_csr *matrix);

#endif
