/* The stream functions of a plane domain. Their coefficients, of degree k + 1, are the nodes of a
 * graph whose edges are the velocity's. Nodes are merged along interfaces and along each fixed
 * edge, and one is 0 in each piece. A hole so keeps one unknown. */
#ifndef SB_CORE_DISCRETIZATION_NODES_H
#define SB_CORE_DISCRETIZATION_NODES_H

#include "core/discretization/discretization.h"

typedef struct {
  sb_index count;
  sb_links *patches; /* of all its nodes, direction 0 fastest */
} sb_stream_nodes;

/* SB_BAD_INPUT if their curls are not all the divergence-free velocities. On a box the numbers are
 * those of sb_stream_field(). */
sb_status sb_stream_nodes_create(sb_arena *arena, const sb_discretization *discretization,
                                 sb_stream_nodes *nodes);

/* C: from stream functions to velocities (∂₁ψ, −∂₀ψ). */
sb_status sb_curl_matrix(sb_arena *arena, const sb_discretization *discretization, sb_csr *curl);

#endif
