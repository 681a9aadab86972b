/* Products of sparse matrices. A result has every entry that the patterns allow. */
#ifndef SB_CORE_LINALG_PRODUCT_H
#define SB_CORE_LINALG_PRODUCT_H

#include "core/linalg/csr.h"

sb_status sb_csr_product(sb_arena *arena, const sb_csr *left, const sb_csr *right, sb_csr *product);

/* outerᵀ × middle × outer */
sb_status sb_csr_sandwich(sb_arena *arena, const sb_csr *outer, const sb_csr *middle,
                          sb_csr *product);

/* diag(entries), or the identity for NULL. */
sb_status sb_csr_diagonal(sb_arena *arena, sb_index rows, const double *entries, sb_csr *matrix);

/* Shares the pattern of `matrix`, and copies its values. */
sb_status sb_csr_copy_values(sb_arena *arena, const sb_csr *matrix, sb_csr *copy);

#endif
