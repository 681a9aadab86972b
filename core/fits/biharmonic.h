/* A preconditioner for CᵀAC, the fourth-order operator of the stream function:
 * K₂ ⊗ M + M ⊗ K₂ + 2 K₁ ⊗ K₁ with fitted coefficients, in the eigenbases of (K₂, M), where only
 * the diagonal of K₁ is kept. K₂ = DᵀK D carries Nitsche's terms, and any of second order. */
#ifndef SB_CORE_FITS_BIHARMONIC_H
#define SB_CORE_FITS_BIHARMONIC_H

#include "core/discretization/patch.h"
#include "core/linalg/operator.h"
#include "core/physics/weak_form.h"

sb_status sb_biharmonic_inverse(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                                sb_operator *inverse);

#endif
