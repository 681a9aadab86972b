/* A weak form with frozen coefficients: its factors at some point, as if the map were affine and
 * the coefficients constant from there on. On an affine patch that is the form itself. */
#ifndef SB_CORE_QUADRATURE_FROZEN_H
#define SB_CORE_QUADRATURE_FROZEN_H

#include "core/quadrature/factors.h"

typedef struct {
  sb_partials partials;
  sb_lanes factor[SB_MAX_MODES * SB_MAX_MODES]; /* for a unit of parametric measure */
} sb_frozen_form;

/* At a vector of points (along[lane], across[1], across[2]), inside or as points of a wall. */
void sb_freeze_form(const sb_patch *patch, const sb_weak_form *form, int side,
                    const double across[SB_MAX_DIM], const double along[SB_LANES],
                    sb_frozen_form *frozen);

static inline double sb_frozen_factor(const sb_frozen_form *frozen, int test, int trial, int lane) {
  return frozen->factor[test * frozen->partials.count + trial][lane];
}

#endif
