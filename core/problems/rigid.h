/* Rigid motions, which cost no viscous energy, so that the boundary must hold them. */
#ifndef SB_CORE_PROBLEMS_RIGID_H
#define SB_CORE_PROBLEMS_RIGID_H

#include "core/base/status.h"
#include "core/geometry/domain.h"

enum { SB_MAX_MOTIONS = 6 };

static inline int sb_motion_count(int dim) {
  return dim * (dim + 1) / 2;
}

/* The translations, and then the rotations about the origin. */
void sb_rigid_motion(int dim, int motion, const double x[SB_MAX_DIM], double u[SB_MAX_DIM]);

/* SB_BAD_INPUT if a piece with no wall can move along its slip sides and across its periodic ones.
 * In the Laplace form a rotation has energy, so there `rotations` is false. */
sb_status sb_check_held(const sb_domain *domain, int piece, bool rotations);

#endif
