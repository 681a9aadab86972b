/* Whether two sides trace the same points at the same parameters. */
#ifndef SB_CORE_GEOMETRY_MATCHING_H
#define SB_CORE_GEOMETRY_MATCHING_H

#include "core/geometry/domain_builder.h"

/* Of a patch's size. Files often give their points to seven places. */
#define SB_MATCH_TOLERANCE 5e-6

/* The most that a problem may ask for in its place. */
#define SB_LARGEST_GAP 0.05

static inline double sb_match_tolerance(const sb_domain *domain) {
  return domain->gap > 0 ? domain->gap : SB_MATCH_TOLERANCE;
}

/* About the diameter. */
double sb_shape_size(const sb_shape *shape);

/* How far apart the faces are at most, at the same parameters, as a share of the larger patch's
 * size. It sets the orientation in which that is least. Infinite if they do not face each other, or
 * are more than SB_LARGEST_GAP apart. */
double sb_face_gap(const sb_domain *domain, sb_interface *joint);

/* "up to 0.00037 apart, which is 0.00017 of a patch's size", and "gap = 0.0002". */
typedef struct {
  char apart[80], key[24];
} sb_gap_words;

sb_gap_words sb_describe_gap(const sb_domain *domain, const sb_interface *joint, double gap);

/* Joins the faces as a file lists them. They may lie a constant shift apart. */
sb_status sb_join_listed(sb_domain_builder *builder, const sb_interface *joint);

/* Joins sides that coincide and are in no boundary: all of them, or if the file lists its
 * interfaces, those of one of its patches. */
sb_status sb_join_matching_sides(sb_arena *arena, sb_domain_builder *builder);

#endif
