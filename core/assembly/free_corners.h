/* The paper's variant of the velocity space, kept to account for its figures: the first and the
 * last coefficient of the first component, both normal to a wall, are left free. */
#ifndef SB_CORE_ASSEMBLY_FREE_CORNERS_H
#define SB_CORE_ASSEMBLY_FREE_CORNERS_H

#include "core/assembly/assemble.h"

/* A, B and Q_ν of that space. Its two extra unknowns break the tensor-product numbering. */
sb_status sb_assemble_free_corners(sb_arena *arena, const sb_settings *settings, sb_blocks *blocks);

#endif
