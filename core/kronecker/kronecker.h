/* Block matrices whose blocks are sums of Kronecker products of banded matrices. */
#ifndef SB_CORE_KRONECKER_KRONECKER_H
#define SB_CORE_KRONECKER_KRONECKER_H

#include "core/kronecker/band.h"
#include "core/linalg/csr.h"
#include "core/linalg/operator.h"

typedef struct {
  sb_index row_offset, column_offset; /* of its block */
  sb_band band[SB_MAX_DIM];           /* direction 0 runs fastest */
} sb_kronecker_term;

/* The terms of one block row stand together, and every block row has one. */
typedef struct {
  int dim, count;
  sb_kronecker_term *terms;
} sb_kronecker_sum;

/* Room for `capacity` terms, and none yet. */
sb_status sb_kronecker_create(sb_arena *arena, int dim, int capacity, sb_kronecker_sum *sum);

/* The operator borrows the terms. */
sb_status sb_kronecker_operator(sb_arena *arena, const sb_kronecker_sum *sum, sb_operator *result);

sb_status sb_kronecker_transpose(sb_arena *arena, const sb_kronecker_sum *sum,
                                 sb_kronecker_sum *transpose);

/* The entries of the sum in the places of `pattern`, whose index arrays the result shares. */
sb_status sb_kronecker_matrix(sb_arena *arena, const sb_kronecker_sum *sum, const sb_csr *pattern,
                              sb_csr *matrix);

#endif
