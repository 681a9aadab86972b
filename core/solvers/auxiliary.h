/* The stream function as a target, and as a help on the augmented matrix. That matrix is A on the
 * curls and about 1 + γ times A on the rest, so a block that knows only A and CᵀAC serves as C
 * (CᵀAC)⁻¹Cᵀ + A⁻¹/(1 + γ), whatever γ is. */
#ifndef SB_CORE_SOLVERS_AUXILIARY_H
#define SB_CORE_SOLVERS_AUXILIARY_H

#include "core/solvers/part.h"

typedef struct {
  sb_operator curl, curl_transpose;
  sb_target target;
} sb_stream_target;

/* With what a block of these traits needs. */
sb_status sb_stream_target_create(sb_arena *arena, const sb_system *system, sb_traits traits,
                                  sb_stream_target *stream);

/* Sets up a part on the augmented matrix, from its own recipe on those two. In 3D there is only A.
 */
sb_status sb_set_up_by_curl(sb_arena *arena, sb_part *part);

#endif
