/* The smoother of one level. It solves exactly on a strip along the interfaces, and then takes
 * Chebyshev steps that keep the residual 0 there, with IC(0) of each field inside each patch. */
#ifndef SB_CORE_MULTIGRID_SMOOTHER_H
#define SB_CORE_MULTIGRID_SMOOTHER_H

#include "core/stencils/grid_matrix.h"

typedef struct sb_smoother sb_smoother;

sb_status sb_smoother_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother **smoother);

/* Improves x as a solution for b. `r` is work space. */
sb_status sb_smooth(const sb_smoother *smoother, bool from_zero, const double *b, double *x,
                    double *r);

#endif
