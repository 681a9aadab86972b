/* Whether a mesh's Gauss points see a force, which may be confined to a small part of the domain.
 */
#ifndef SB_CORE_DISCRETIZATION_FORCE_CHECK_H
#define SB_CORE_DISCRETIZATION_FORCE_CHECK_H

#include "core/discretization/discretization.h"

/* Warns if they and a finer, unrelated sample disagree on ∫ |f|. */
void sb_check_force(sb_discretization *discretization);

#endif
