/* Vector potentials ψ, whose curls are divergence-free velocities. The pressure's coefficients are
 * cells, the velocity's are the faces between them, and ψ's are the edges. Component i has degree k
 * in direction i and k + 1 in the others. In 2D only the component across the plane is there. */
#ifndef SB_CORE_DISCRETIZATION_EDGES_H
#define SB_CORE_DISCRETIZATION_EDGES_H

#include "core/discretization/nodes.h"

static inline int sb_edge_fields(int dim) {
  return dim == 2 ? 1 : 3;
}

static inline int sb_edge_direction(int dim, int field) {
  return dim == 2 ? 2 : field;
}

/* The curl of the component along i has two parts: û_j = ∂_k ψ and û_k = −∂_j ψ, for i, j, k in
 * cyclic order. */
enum { SB_CURL_PARTS = 2 };
typedef struct {
  int component, derivative, sign;
} sb_curl_part;

static inline sb_curl_part sb_curl_part_of(int direction, int part) {
  const int j = (direction + 1) % 3;
  const int k = (direction + 2) % 3;
  return part == 0 ? (sb_curl_part){j, k, 1} : (sb_curl_part){k, j, -1};
}

/* Each patch links a box of nodes for each field in turn. Edges are shared across interfaces, and
 * are 0 on the sides that fix the normal velocity. Their curls are not independent in 3D, and lack
 * the flows that go round a hole or from one outflow to another. */
sb_status sb_edges_create(sb_arena *arena, const sb_discretization *discretization,
                          sb_nodes *edges);

#endif
