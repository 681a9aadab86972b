/* Sparse triangular solves by panels of a few rows. In a bandwidth-reducing order neighbouring rows
 * have nearly the same columns, so a panel stores each of its columns as one vector with one index.
 * Its diagonal block is stored inverted, which takes the recurrence out of the panel. */
#ifndef SB_CORE_LINALG_PANELS_H
#define SB_CORE_LINALG_PANELS_H

#include "core/base/simd.h"
#include "core/linalg/csr.h"

/* A taller panel stores more zeros, and a lower one more indices. */
enum { SB_PANEL_ROWS = SB_LANES > 4 ? SB_LANES : 4 };

typedef struct sb_panels sb_panels;

/* For L with `strict` below the diagonal and the reciprocals of its diagonal. Copies them. */
sb_status sb_panels_create(sb_arena *arena, const sb_csr *strict, const double *inverse_diagonal,
                           sb_panels **panels);

/* w = (L Lᵀ)⁻¹ w. Its length is rounded up to whole panels, with zeros. */
void sb_panels_solve(const sb_panels *panels, double *w);

#endif
