/* Whether one patch's share of A is positive, settled region by region. */
#ifndef SB_CORE_COERCIVITY_REGIONS_H
#define SB_CORE_COERCIVITY_REGIONS_H

#include "core/discretization/patch.h"
#include "core/linalg/team.h"
#include "core/physics/weak_form.h"

typedef struct {
  double cpen; /* the penalty in question. A search raises it wherever it must */
  bool searching;
  double refuted;      /* the largest penalty that has been shown too small */
  bool unsettled;      /* on a patch with interfaces, whose terms are only bounded, or by a team */
  const sb_team *team; /* it shares out the small regions, and factors no large one */
} sb_penalty_trial;

/* Without a search, SB_NOT_COERCIVE if some function has a negative energy. */
sb_status sb_try_patch(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                       sb_penalty_trial *trial);

/* SB_OK if A is positive definite at this penalty. */
typedef sb_status sb_penalty_test(void *context, double cpen);

/* From a penalty that fails to the least one that passes: ever longer steps, then halves. Gives the
 * last that failed too. */
sb_status sb_raise_penalty(sb_penalty_test *test, void *context, double *cpen, double *failed);

#endif
