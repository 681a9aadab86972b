/* The breaks of joined patches, and the cuts that a jump of DF calls for. */
#ifndef SB_CORE_GEOMETRY_CUTTING_H
#define SB_CORE_GEOMETRY_CUTTING_H

#include "core/geometry/domain_builder.h"

/* Gives both sides of each interface the breaks of either, with the lesser smoothness. */
sb_status sb_share_breaks(sb_arena *arena, sb_domain_builder *builder);

/* Replaces each patch by its parts between the breaks of smoothness 0, which must be shared. */
sb_status sb_cut_at_kinks(sb_arena *arena, sb_domain_builder *builder);

#endif
