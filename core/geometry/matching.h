/* Whether two sides trace the same points at the same parameters. */
#ifndef SB_CORE_GEOMETRY_MATCHING_H
#define SB_CORE_GEOMETRY_MATCHING_H

#include "core/geometry/draft.h"

/* Of a patch's size. Files often give their points to seven places. */
#define SB_MATCH_TOLERANCE 5e-6

/* About the diameter. */
double sb_shape_size(const sb_shape *shape);

/* Sets the orientation, if there is one in which the faces coincide and face each other. */
bool sb_find_orientation(const sb_domain *domain, sb_interface *joint);

/* Joins the faces as a file lists them. They may lie a constant shift apart. */
sb_status sb_join_listed(sb_draft *draft, const sb_interface *joint);

/* Joins sides that coincide and are in no boundary: all of them, or if the file lists its
 * interfaces, those of one of its patches. */
sb_status sb_join_matching_sides(sb_arena *arena, sb_draft *draft);

#endif
