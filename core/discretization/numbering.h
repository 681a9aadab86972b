/* From the patches' unknowns to the global ones. */
#ifndef SB_CORE_DISCRETIZATION_NUMBERING_H
#define SB_CORE_DISCRETIZATION_NUMBERING_H

#include "core/discretization/discretization.h"

/* Checks that joined sides have one mesh, and marks those that follow. */
sb_status sb_join_patches(sb_discretization *discretization);

/* The factor from a normal coefficient on one face to that on the other. */
int sb_interface_sign(const sb_discretization *discretization, const sb_interface *joint);

/* Sets the links, the first pressures, the counts and the closed ranges, once the patches are
 * joined. The normal coefficients on an interface are shared. */
sb_status sb_number_unknowns(sb_arena *arena, sb_discretization *discretization);

/* The side whose normal coefficients this function takes over from another, or −1. */
int sb_followed_side(const sb_patch *patch, int component, const sb_index index[SB_MAX_DIM]);

/* From a function of the first patch, in these bases, to the one that has the same place
 * along the interface and this depth in the second. */
void sb_across_interface(const sb_discretization *discretization, const sb_interface *joint,
                         const sb_basis basis[SB_MAX_DIM], const sb_index first[SB_MAX_DIM],
                         sb_index depth, sb_index second[SB_MAX_DIM]);

/* From a box of places on face `from` of an interface to the same on the other face, which is one
 * deep at 0. `count` has the places in each direction of the box's own patch. */
sb_box sb_box_across(const sb_interface *joint, int from, const sb_index count[SB_MAX_DIM],
                     const sb_box *box);

#endif
