/* Scalar fields of degree k + 1 in each direction, which are continuous across interfaces. Their
 * coefficients are the nodes of a graph whose edges, in 2D, are the velocity's. */
#ifndef SB_CORE_DISCRETIZATION_NODES_H
#define SB_CORE_DISCRETIZATION_NODES_H

#include "core/discretization/discretization.h"

typedef struct {
  sb_index count;
  sb_links *patches; /* of all its nodes, direction 0 fastest */
} sb_nodes;

/* Those of one patch, and of one of its sides, numbered among themselves. */
sb_field sb_patch_nodes(const sb_space *space);
sb_field sb_side_nodes(const sb_space *space, int side);

sb_status sb_all_nodes_create(sb_arena *arena, const sb_discretization *discretization,
                              sb_nodes *nodes);

/* Without those on the sides that have a temperature. */
sb_status sb_scalar_nodes_create(sb_arena *arena, const sb_discretization *discretization,
                                 sb_nodes *nodes);

/* The stream functions of a plane domain. Nodes are also merged along each side that fixes the
 * normal velocity, and one is 0 in each piece. A hole so keeps one unknown. SB_BAD_INPUT if their
 * curls are not all the divergence-free velocities. On a box the numbers are those of
 * sb_stream_field(). */
sb_status sb_stream_nodes_create(sb_arena *arena, const sb_discretization *discretization,
                                 sb_nodes *nodes);

/* Whether the function above succeeds. It never does in 3D. */
sb_status sb_has_stream_function(const sb_discretization *discretization, bool *has);

/* C: from stream functions to velocities (∂₁ψ, −∂₀ψ). */
sb_status sb_curl_matrix(sb_arena *arena, const sb_discretization *discretization, sb_csr *curl);

#endif
