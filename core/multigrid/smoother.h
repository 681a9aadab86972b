/* The smoothers of one level. */
#ifndef SB_CORE_MULTIGRID_SMOOTHER_H
#define SB_CORE_MULTIGRID_SMOOTHER_H

#include "core/stencils/grid_matrix.h"

/* No usual mesh is stretched by just a multiple of this, where rounding would decide. */
#define SB_STRETCHING_PER_LAYER 1.417

/* It improves x as a solution for b, by an iteration that is symmetric if the matrix is. `r` is
 * work space. */
typedef struct {
  sb_status (*smooth)(void *context, bool from_zero, const double *b, double *x, double *r);
  void *context;
  /* How much longer than wide the elements may be that the next level coarsens. Within one patch
   * IC(0) damps all that oscillates along stretched elements, but not if it is shifted, or cut by
   * an interface. */
  double tolerated_stretching;
} sb_smoother;

/* r = b − matrix x. From zero it clears x, and needs no product. */
static inline void sb_first_residual(const sb_grid_matrix *matrix, bool from_zero, const double *b,
                                     double *x, double *r) {
  if (from_zero) {
    sb_zero(matrix->layout.rows, x);
    sb_copy(matrix->layout.rows, b, r);
  } else
    sb_grid_residual(matrix, b, x, r);
}

/* For factors that are `whole`, or else shifted or cut. An operator of fourth order is the one that
 * suffers, most of all with the narrow strip of the lowest degree. */
static inline double sb_tolerated_stretching(const sb_layout *layout, bool whole) {
  if (layout->unknowns != SB_ON_STREAM || whole)
    return INFINITY;
  return SB_STRETCHING_PER_LAYER * SB_MIN(layout->discretization->settings.degree + 1, 3);
}

/* It solves exactly on a strip along the interfaces, and then takes Chebyshev steps that keep the
 * residual 0 there, with IC(0) of each field inside each patch. */
sb_status sb_field_smoother(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother *smoother);

/* The same for a matrix that is not symmetric, with ILU(0) and two damped steps. */
sb_status sb_damped_smoother(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother *smoother);

/* For the velocity, by curls alone, so that the divergence stays as it is. It solves exactly for
 * the edges along the interfaces, before and after Chebyshev steps with IC(0) of each direction's
 * edges inside each patch. */
sb_status sb_curl_smoother(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother *smoother);

#endif
