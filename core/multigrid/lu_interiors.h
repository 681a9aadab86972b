/* The same as interiors.h for a matrix that is not symmetric: ILU(0) of each field of each patch. A
 * scalar field has one factor, since no strip ties its patches together. */
#ifndef SB_CORE_MULTIGRID_LU_INTERIORS_H
#define SB_CORE_MULTIGRID_LU_INTERIORS_H

#include "core/multigrid/interiors.h"

/* Each diagonal is shifted as little as gives positive pivots, and no eigenvalue under the factor
 * above the limit. The operator gives 0 in the margins. */
sb_status sb_lu_interiors_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_margin *margin,
                                 double limit, sb_operator *inverse);

#endif
