/* From a coarse mesh to a fine one. The spaces are nested, so it is knot insertion and needs no
 * geometry. */
#ifndef SB_CORE_MULTIGRID_TRANSFER_H
#define SB_CORE_MULTIGRID_TRANSFER_H

#include "core/stencils/layout.h"

/* The coefficients of each coarse function among the fine ones, as its column. */
sb_status sb_knot_insertion(sb_arena *arena, const sb_bspline *fine, const sb_bspline *coarse,
                            sb_csr *matrix);

/* P, between global vectors. */
sb_status sb_prolongation(sb_arena *arena, const sb_layout *fine, const sb_layout *coarse,
                          sb_csr *matrix);

/* Those of one patch, by direction and basis. */
typedef struct {
  sb_csr matrix[SB_MAX_DIM][SB_BASIS_COUNT];
} sb_insertions;

/* One for each patch. */
sb_status sb_insertions_create(sb_arena *arena, const sb_discretization *fine,
                               const sb_discretization *coarse, sb_insertions **insertions);

typedef struct {
  sb_index index[SB_MAX_DIM];
  double weight;
} sb_coarse_function;
enum { SB_MOST_PARENTS = SB_MAX_ORDER * SB_MAX_ORDER * SB_MAX_ORDER };

/* The coarse functions that contain a fine one. Returns their number. */
int sb_find_parents(const sb_insertions *insertions, const sb_basis basis[SB_MAX_DIM],
                    const sb_index index[SB_MAX_DIM], sb_coarse_function parents[SB_MOST_PARENTS]);

#endif
