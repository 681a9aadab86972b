/* Operators made of vectors or of other operators. */
#ifndef SB_CORE_LINALG_COMPOSE_H
#define SB_CORE_LINALG_COMPOSE_H

#include "core/base/arena.h"
#include "core/linalg/operator.h"

/* Multiplies by diag(entries), which it borrows. */
sb_status sb_diagonal_operator(sb_arena *arena, sb_index rows, const double *entries,
                               sb_operator *result);

/* diag(first, second) */
sb_status sb_block_diagonal_operator(sb_arena *arena, sb_operator first, sb_operator second,
                                     sb_operator *result);

typedef struct {
  sb_index first;
  sb_operator op;
} sb_diagonal_block;

/* The same for blocks that fill the diagonal in any order. It borrows them. */
sb_status sb_blocks_operator(sb_arena *arena, const sb_diagonal_block *blocks, int count,
                             sb_operator *result);

/* [a bt; b 0] */
sb_status sb_saddle_operator(sb_arena *arena, sb_operator a, sb_operator b, sb_operator bt,
                             sb_operator *result);

/* x ↦ outer(inner(x)) */
sb_status sb_product_operator(sb_arena *arena, sb_operator outer, sb_operator inner,
                              sb_operator *result);

/* x ↦ scale × op(x) */
sb_status sb_scaled_operator(sb_arena *arena, double scale, sb_operator op, sb_operator *result);

/* x ↦ first(x) + second(x) */
sb_status sb_sum_operator(sb_arena *arena, sb_operator first, sb_operator second,
                          sb_operator *result);

#endif
