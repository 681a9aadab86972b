/* Complete and incomplete LU factorization of a square matrix with a symmetric pattern. */
#ifndef SB_CORE_LINALG_LU_H
#define SB_CORE_LINALG_LU_H

#include "core/linalg/csr.h"
#include "core/linalg/operator.h"

typedef struct {
  sb_operator inverse;
  int64_t nnz_l, nnz_u; /* each with its diagonal */
} sb_lu;

/* UMFPACK. `order` lists the pivots to prefer, in turn; with NULL, UMFPACK chooses. Neither
 * factorization refers to `matrix` afterwards. */
sb_status sb_lu_create(sb_arena *arena, const sb_csr *matrix, const sb_index *order, sb_lu *lu);

/* By Cholesky's factor if the matrix is symmetric, and so taken to be definite, or else by LU. */
sb_status sb_exact_inverse(sb_arena *arena, const sb_csr *matrix, sb_operator *inverse);

/* SuperLU's ILUTP after COLAMD, with the basic drop rule and no cap on the fill. */
sb_status sb_ilut_create(sb_arena *arena, const sb_csr *matrix, double drop_tolerance, sb_lu *lu);

#endif
