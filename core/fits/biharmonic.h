/* Preconditioners for the fourth-order operator CᵀAC of a potential ψ, on one patch with walls.
 *
 * In the plane of the curl it is K₂ ⊗ M + M ⊗ K₂ + 2 K₁ ⊗ K₁ with fitted coefficients, and in 3D it
 * has two more terms with a derivative along ψ. It is inverted in the eigenbases of (K₂, M), where
 * only the diagonal of K₁ is kept. K₂ = DᵀK D carries Nitsche's terms, and any of second order. */
#ifndef SB_CORE_FITS_BIHARMONIC_H
#define SB_CORE_FITS_BIHARMONIC_H

#include "core/discretization/patch.h"
#include "core/linalg/operator.h"
#include "core/physics/weak_form.h"

/* For the edges along one direction (see edges.h); in 2D that is the stream function. */
sb_status sb_biharmonic_inverse(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                                int direction, sb_operator *inverse);

/* Σ Cᵢ Mᵢ⁻¹ Cᵢᵀ over the directions, with those inverses. Its results are divergence-free. */
sb_status sb_fd_solenoidal(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                           sb_operator *inverse);

#endif
