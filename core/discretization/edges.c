#include "core/discretization/edges.h"

#include "core/base/classes.h"
#include "core/discretization/numbering.h"

/* Edge e is the member 2e of a forest of classes, and its negative is 2e + 1. An edge that is
 * merged with its own negative is 0. */
typedef struct {
  const sb_discretization *discretization;
  sb_index *first; /* edge of each patch, and the end */
  sb_index *parent;
} graph;

static void merge(const graph *g, sb_index edge, sb_index other, bool opposite) {
  sb_merge_classes(g->parent, 2 * edge, 2 * other + opposite);
  sb_merge_classes(g->parent, 2 * edge + 1, 2 * other + !opposite);
}

/* The box of all nodes, with the bases of the edges along a direction. */
static sb_field box_of(const sb_space *space, int direction) {
  sb_field box = {.count = 1};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    box.basis[d] = d == direction ? SB_LOW : SB_HIGH;
    box.size[d] = space->axis[d].basis[SB_HIGH].count;
    box.count *= box.size[d];
  }
  return box;
}

/* One layer of it. */
static sb_field layer_of(sb_field box, int side) {
  box.begin[side / 2] = side % 2 ? box.size[side / 2] - 1 : 0;
  box.count /= box.size[side / 2];
  box.size[side / 2] = 1;
  return box;
}

static sb_index edge_at(const graph *g, int patch, int direction,
                        const sb_index index[SB_MAX_DIM]) {
  const sb_field box = box_of(&g->discretization->patches[patch].space, direction);
  const int field = g->discretization->dim == 2 ? 0 : direction;
  return g->first[patch] + field * box.count + sb_field_unknown(&box, index);
}

static void clear_layer(const graph *g, int patch, int direction, int side) {
  const sb_field layer =
      layer_of(box_of(&g->discretization->patches[patch].space, direction), side);
  for (sb_index i = 0; i < layer.count; i++) {
    sb_index index[SB_MAX_DIM];
    sb_field_index(&layer, i, index);
    const sb_index edge = edge_at(g, patch, direction, index);
    merge(g, edge, edge, true);
  }
}

/* Along their own direction the edges are one fewer than the nodes, so the last layer is unused. */
static void clear_fixed_edges(const graph *g, int patch, int direction) {
  const sb_space *space = &g->discretization->patches[patch].space;
  for (int side = 0; side < 2 * space->dim; side++)
    if (side / 2 == direction ? side % 2 == 1 : sb_fixes_normal(space->sides[side]))
      clear_layer(g, patch, direction, side);
}

/* The edges along the interface's direction number `along`. */
static void join(const graph *g, const sb_interface *joint, int along) {
  const sb_face *face = joint->face;
  const sb_space *space = &g->discretization->patches[face[0].patch].space;
  const int direction = sb_side_direction(face[0].side, along);
  const int direction_beyond = sb_interface_direction(joint, direction);
  const bool opposite = space->dim == 3 && joint->reversed[along];
  const sb_field layer = layer_of(box_of(space, direction), face[0].side);
  for (sb_index i = 0; i < layer.count; i++) {
    sb_index index[SB_MAX_DIM];
    sb_index other[SB_MAX_DIM];
    sb_field_index(&layer, i, index);
    if (index[direction] == space->axis[direction].basis[SB_LOW].count)
      continue;
    sb_across_interface(g->discretization, joint, layer.basis, index, 0, other);
    merge(g, edge_at(g, face[0].patch, direction, index),
          edge_at(g, face[1].patch, direction_beyond, other), opposite);
  }
}

static sb_status create_graph(sb_arena *arena, const sb_discretization *d, graph *g) {
  const sb_domain *domain = sb_domain_of(d);
  const int fields = sb_edge_fields(d->dim);
  int64_t count = 0;
  g->discretization = d;
  SB_ALLOC(arena, g->first, d->patch_count + 1);
  for (int p = 0; p < d->patch_count; p++) {
    count += (int64_t)fields * box_of(&d->patches[p].space, 0).count;
    if (2 * count >= SB_INDEX_MAX)
      return SB_FAIL(SB_TOO_LARGE, "%.3g edges are too many for the 32-bit index type",
                     (double)count);
    g->first[p + 1] = (sb_index)count;
  }
  SB_TRY(sb_classes_create(arena, 2 * g->first[d->patch_count], &g->parent));
  for (int p = 0; p < d->patch_count; p++)
    for (int field = 0; field < fields; field++)
      clear_fixed_edges(g, p, sb_edge_direction(d->dim, field));
  /* In 2D the edges run along a side's second direction, the unused one. */
  for (int i = 0; i < domain->interface_count; i++)
    for (int along = d->dim == 2 ? 1 : 0; along < 2; along++)
      join(g, &domain->interfaces[i], along);
  return SB_OK;
}

sb_status sb_edges_create(sb_arena *arena, const sb_discretization *discretization,
                          sb_nodes *edges) {
  const int patches = discretization->patch_count;
  sb_arena *scratch = NULL;
  sb_link *links = NULL;
  graph g;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(create_graph(scratch, discretization, &g));
  SB_ALLOC(arena, links, g.first[patches]);
  SB_ALLOC(arena, edges->patches, patches);
  for (int p = 0; p < patches; p++)
    edges->patches[p] = (sb_links){g.first[p + 1] - g.first[p], links + g.first[p]};
  edges->count = 0;
  for (sb_index edge = 0; edge < g.first[patches]; edge++) {
    const sb_index root = sb_class_of(g.parent, 2 * edge);
    if (root == sb_class_of(g.parent, 2 * edge + 1))
      continue;
    if (root == 2 * edge)
      links[edge] = sb_link_to(edges->count++);
    else
      links[edge] = root % 2 ? -links[root / 2] : links[root / 2];
  }
  sb_arena_free(scratch);
  return SB_OK;
}
