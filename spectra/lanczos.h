/* One extreme eigenvector, by ARPACK's restarted Lanczos method. ARPACK keeps global state, so call
 * this from one thread at a time. */
#ifndef SB_SPECTRA_LANCZOS_H
#define SB_SPECTRA_LANCZOS_H

#include "core/base/arena.h"
#include "core/linalg/operator.h"

/* The values are the signs of the directions. */
typedef enum { SB_LOWEST = -1, SB_HIGHEST = 1 } sb_end;

/* The operator is outer ∘ inner. Both are symmetric, and `inner` is positive definite. */
typedef struct {
  sb_operator outer, inner;
  sb_end end;
  double tolerance; /* of the residual, relative to the eigenvalue */
  int basis, restarts;
} sb_lanczos;

/* Starts from `vector` and overwrites it, on success only. The order must be at least 2. */
sb_status sb_lanczos_solve(sb_arena *arena, const sb_lanczos *lanczos, double *vector);

#endif
