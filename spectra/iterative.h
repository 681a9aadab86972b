/* The spectral transformations that bring one eigenvalue of a large pencil within ARPACK's reach.
 */
#ifndef SB_SPECTRA_ITERATIVE_H
#define SB_SPECTRA_ITERATIVE_H

#include "spectra/pencil.h"

typedef struct {
  sb_end end;
  bool inside; /* only the eigenvalues on one side of `from` count */
  double from; /* a point in a gap; otherwise a guess just beyond the end, or NaN */
} sb_eigen_query;

/* For a pencil with shifts. Leaves the best pair that it reached. The caller checks its residual.
 */
sb_status sb_eigen_iterate(sb_arena *arena, const sb_pencil *pencil, const sb_eigen_query *query,
                           sb_eigenpair *pair);

#endif
