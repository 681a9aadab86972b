/* IC(0) of each field of each patch, without some layers at the sides. The factors run side by
 * side. */
#ifndef SB_CORE_MULTIGRID_INTERIORS_H
#define SB_CORE_MULTIGRID_INTERIORS_H

#include "core/stencils/grid_matrix.h"

typedef struct sb_interiors sb_interiors;

/* The layers that a field leaves out at a side. */
typedef sb_index sb_margin(const sb_grid_matrix *matrix, const sb_grid *grid, int field, int side);

/* Each diagonal is shifted as little as gives positive pivots. */
sb_status sb_interiors_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_margin *margin,
                              sb_interiors **interiors);

/* A pivot that nearly failed gives a large eigenvalue. This shifts further until each factor's top
 * one is under the limit. */
sb_status sb_interiors_tame(sb_interiors *interiors, double limit);

/* Whether a shift is so large that IC(0) smooths poorly. */
bool sb_interiors_are_weak(const sb_interiors *interiors);

/* Whether one patch is all there is, and no diagonal is shifted. */
bool sb_interiors_are_whole(const sb_interiors *interiors);

/* For global vectors, which may be the same. The fields go all at once, or `in_turn` as in
 * symmetric Gauss–Seidel. */
void sb_interiors_solve(const sb_interiors *interiors, bool in_turn, const double *x, double *y);

#endif
