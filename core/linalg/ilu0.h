/* Incomplete LU factorization with no fill, in the matrix's own order. */
#ifndef SB_CORE_LINALG_ILU0_H
#define SB_CORE_LINALG_ILU0_H

#include "core/linalg/csr.h"
#include "core/linalg/operator.h"

typedef struct {
  sb_csr factors;     /* L below the diagonal, U above it, and on it the reciprocal pivots */
  sb_index *diagonal; /* its place in each row */
  double *row;
} sb_ilu0;

/* Room for the factors. It borrows the matrix's pattern, which must have the whole diagonal. */
sb_status sb_ilu0_create(sb_arena *arena, const sb_csr *matrix, sb_ilu0 *ilu);

/* Of these entries, with `shift` times the largest modulus of each row added to its diagonal.
 * Returns the number of rows that it has done: it stops at a pivot that is 0 or not finite. */
sb_index sb_ilu0_factor(const sb_ilu0 *ilu, const double *entries, double shift);

/* Whether all its pivots are. */
bool sb_ilu0_is_positive(const sb_ilu0 *ilu);

/* y = (LU)⁻¹x; the two may be the same. */
void sb_ilu0_solve(const sb_ilu0 *ilu, const double *x, double *y);

sb_operator sb_ilu0_operator(sb_ilu0 *ilu);

#endif
