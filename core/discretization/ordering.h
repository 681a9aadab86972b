/* Nested dissection of a whole domain: of the patches, and then within each. */
#ifndef SB_CORE_DISCRETIZATION_ORDERING_H
#define SB_CORE_DISCRETIZATION_ORDERING_H

#include "core/discretization/discretization.h"
#include "core/splines/dissection.h"

/* As sb_dissection_order(). NULL leaves it to the factorization. */
sb_status sb_elimination_order(sb_arena *arena, const sb_discretization *discretization,
                               sb_block_choice blocks, sb_index **order);

#endif
