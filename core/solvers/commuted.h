/* What bfbt and commutator share: an operator N on the velocity, carried over to the pressure as
 * Q⁻¹L⁻¹(D C⁻¹N C⁻¹Dᵀ)L⁻¹Q⁻¹. Here B = −Q D, L = D C⁻¹Dᵀ, and C is the diagonal of ∫ √ν u·v. It
 * gives a constant pressure nothing. */
#ifndef SB_CORE_SOLVERS_COMMUTED_H
#define SB_CORE_SOLVERS_COMMUTED_H

#include "core/solvers/part.h"

/* The part's first argument solves with L. */
sb_status sb_commute(sb_arena *arena, sb_part *part, sb_operator n, sb_operator mass_inverse,
                     sb_operator *commuted);

#endif
