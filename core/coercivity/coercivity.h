/* Whether the penalty makes A positive definite. A direct solver or a diagonal preconditioner would
 * not notice that it does not, and would return the solution of an unstable method. Terms that are
 * not symmetric are left out. */
#ifndef SB_CORE_COERCIVITY_COERCIVITY_H
#define SB_CORE_COERCIVITY_COERCIVITY_H

#include "core/discretization/discretization.h"

/*  SB_OK, or SB_NOT_COERCIVE with a message that names the critical penalty. Either is proved on
 * the mesh itself. Cheap unless the penalty is near the critical one. */
sb_status sb_check_coercivity(const sb_discretization *discretization);

/* The default, or twice the critical penalty if that is more. On a large mesh a bound, a little
 * above the critical penalty, can stand in for it. The settings' own penalty is not used. */
sb_status sb_automatic_penalty(sb_arena *arena, const sb_settings *settings, const sb_team *team,
                               double *cpen);

#endif
