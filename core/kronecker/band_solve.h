/* Solves with a banded matrix along every line of a 3D array. */
#ifndef SB_CORE_KRONECKER_BAND_SOLVE_H
#define SB_CORE_KRONECKER_BAND_SOLVE_H

#include "core/kronecker/band.h"

/* The Cholesky factor of a symmetric band, in LAPACK's lower band storage, with the diagonal
 * inverted. */
typedef struct {
  sb_index rows;
  int reach; /* subdiagonals */
  double *value;
} sb_band_factor;

sb_status sb_band_factorize(sb_arena *arena, const sb_band *band, sb_band_factor *factor);

/* In place. Direction 0 of x runs fastest. */
void sb_band_solve(const sb_band_factor *factor, const sb_index size[SB_MAX_DIM], int direction,
                   double *x);

#endif
