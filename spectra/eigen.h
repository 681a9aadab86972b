/* Single eigenvalues of a pencil, dense or iterative. A result has passed sb_eigenpair_check(). */
#ifndef SB_SPECTRA_EIGEN_H
#define SB_SPECTRA_EIGEN_H

#include "spectra/bounds.h"
#include "spectra/pencil.h"

/* The lowest or the highest. `bound` is a number that probably lies beyond it, or NaN. */
sb_status sb_eigen_extreme(sb_arena *arena, sb_pencil *pencil, sb_end end, double bound,
                           sb_eigenpair *pair);

/* The lowest above `gap` or the highest below it. No eigenvalue may lie between 0 and `gap`. */
sb_status sb_eigen_beside(sb_arena *arena, sb_pencil *pencil, sb_end end, double gap,
                          sb_eigenpair *pair);

/* Both ends, of a positive definite K. Raises *residual to the larger of theirs. */
sb_status sb_eigen_range(sb_arena *arena, sb_pencil pencil, sb_interval *range, double *residual);

/* All of them, ascending. Raises *residual to the largest of theirs. */
sb_status sb_eigen_all(sb_arena *arena, sb_pencil *pencil, double *residual, const double **values);

#endif
