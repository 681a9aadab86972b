/* The pencil B A⁻¹Bᵀ p = μ M_Q p. The Schur complement is applied, never formed, unless the
 * eigensolver is the dense one. */
#ifndef SB_SPECTRA_SCHUR_H
#define SB_SPECTRA_SCHUR_H

#include "spectra/blocks.h"

/* The pencil, with the constant pressure still in its kernel. */
sb_status sb_schur_pencil(sb_arena *arena, sb_study *study, const sb_block *pressure,
                          sb_pencil *pencil);

/* Its smallest non-zero and its largest eigenvalue. The constant is left deflated to the largest.
 */
sb_status sb_schur_range(sb_arena *arena, const sb_study *study, const sb_block *pressure,
                         sb_pencil *pencil, sb_eigenpair *lowest, sb_eigenpair *highest);

/* Sets study->schur and the inf-sup mode, unless they are set. */
sb_status sb_study_constants(sb_study *study);

#endif
