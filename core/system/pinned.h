/* Factorizations of the saddle-point matrix, with the last pressure of each closed piece held at
 * zero.
 */
#ifndef SB_CORE_SYSTEM_PINNED_H
#define SB_CORE_SYSTEM_PINNED_H

#include "core/linalg/lu.h"
#include "core/system/system.h"

/* `drop_tolerance` 0 is UMFPACK's complete LU; a positive one is ILUT. For a complete LU and a
 * right-hand side in the range, lu->inverse solves the whole system. */
sb_status sb_pinned_factor(sb_arena *arena, const sb_system *system, double drop_tolerance,
                           sb_lu *lu);

#endif
