/* Sparse Cholesky factorization, by CHOLMOD. */
#ifndef SB_CORE_LINALG_CHOLESKY_H
#define SB_CORE_LINALG_CHOLESKY_H

#include "core/linalg/csr.h"
#include "core/linalg/operator.h"

typedef struct sb_cholesky sb_cholesky;

/* Analyses the pattern of a symmetric matrix, and checks that the factor will fit. `order` lists
 * the unknowns in their order of elimination; with NULL, CHOLMOD finds one. */
sb_status sb_cholesky_analyze(sb_arena *arena, const sb_csr *pattern, const sb_index *order,
                              sb_cholesky **cholesky);

/* Factors a matrix of the analysed pattern. After SB_NOT_DEFINITE it may be called again. */
sb_status sb_cholesky_factor(sb_cholesky *cholesky, const sb_csr *matrix);

/* Solves with the latest factor. */
sb_operator sb_cholesky_inverse(sb_cholesky *cholesky);

/* All three steps at once. */
sb_status sb_cholesky_operator(sb_arena *arena, const sb_csr *matrix, const sb_index *order,
                               sb_operator *inverse);

/* The entries of the factor, known after the analysis. */
double sb_cholesky_entries(const sb_cholesky *cholesky);

#endif
