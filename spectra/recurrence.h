/* Lanczos's recurrence without restarts, for a pencil that has no matrix to shift. At an end where
 * the eigenvalues crowd, a restarted method needs many times the steps. One run serves every query
 * of a pencil. */
#ifndef SB_SPECTRA_RECURRENCE_H
#define SB_SPECTRA_RECURRENCE_H

#include "spectra/iterative.h"

/* Leaves the best pair that it reached. The run is kept in the pencil and the arena. */
sb_status sb_eigen_by_recurrence(sb_arena *arena, sb_pencil *pencil, const sb_eigen_query *query,
                                 sb_eigenpair *pair);

#endif
