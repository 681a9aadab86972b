#include "core/discretization/nodes.h"

#include "core/base/classes.h"
#include "core/discretization/numbering.h"

typedef struct {
  const sb_discretization *discretization;
  sb_index *first; /* node of each patch, and the end */
  sb_index *parent;
} graph;

static sb_index nodes_along(const sb_space *space, int d) {
  return space->axis[d].basis[SB_HIGH].count;
}

static sb_index node_at(const graph *g, int patch, const sb_index index[SB_MAX_DIM]) {
  return g->first[patch] + index[1] * nodes_along(&g->discretization->patches[patch].space, 0) +
         index[0];
}

static sb_index side_node(const graph *g, sb_face face, sb_index i, sb_index index[SB_MAX_DIM]) {
  index[face.side / 2] =
      sb_layer_index(&g->discretization->patches[face.patch].space, SB_HIGH, face.side, 0);
  index[1 - face.side / 2] = i;
  index[2] = 0;
  return node_at(g, face.patch, index);
}

/* Also gives a node of each piece's first fixed side, plus 1. */
static void merge_nodes(const graph *g, sb_index *grounded) {
  static const sb_basis bases[SB_MAX_DIM] = {SB_HIGH, SB_HIGH, SB_HIGH};
  const sb_discretization *d = g->discretization;
  const sb_domain *domain = sb_domain_of(d);
  sb_index index[SB_MAX_DIM];
  sb_index other[SB_MAX_DIM];
  for (const sb_interface *joint = domain->interfaces;
       joint < domain->interfaces + domain->interface_count; joint++)
    for (sb_index i = 0;
         i < nodes_along(&d->patches[joint->face[0].patch].space, 1 - joint->face[0].side / 2);
         i++) {
      const sb_index node = side_node(g, joint->face[0], i, index);
      sb_across_interface(d, joint, bases, index, 0, other);
      sb_merge_classes(g->parent, node, node_at(g, joint->face[1].patch, other));
    }
  for (int p = 0; p < d->patch_count; p++)
    for (int side = 0; side < 4; side++) {
      if (!sb_fixes_normal(d->patches[p].space.sides[side]))
        continue;
      const sb_index start = side_node(g, (sb_face){p, side}, 0, index);
      for (sb_index i = 1; i < nodes_along(&d->patches[p].space, 1 - side / 2); i++)
        sb_merge_classes(g->parent, start, side_node(g, (sb_face){p, side}, i, index));
      if (!grounded[domain->shapes[p].piece])
        grounded[domain->shapes[p].piece] = start + 1;
    }
}

sb_status sb_stream_nodes_create(sb_arena *arena, const sb_discretization *discretization,
                                 sb_stream_nodes *nodes) {
  const sb_discretization *d = discretization;
  graph g = {.discretization = d};
  sb_arena *scratch = NULL;
  sb_index *grounded = NULL;
  sb_link *links = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, g.first, d->patch_count + 1);
  SB_ALLOC(scratch, grounded, sb_domain_of(d)->pieces);
  for (int p = 0; p < d->patch_count; p++)
    g.first[p + 1] =
        g.first[p] + nodes_along(&d->patches[p].space, 0) * nodes_along(&d->patches[p].space, 1);
  SB_TRY(sb_classes_create(scratch, g.first[d->patch_count], &g.parent));
  merge_nodes(&g, grounded);
  SB_ALLOC(arena, links, g.first[d->patch_count]);
  SB_ALLOC(arena, nodes->patches, d->patch_count);
  nodes->count = 0;
  for (int p = 0; p < d->patch_count; p++) {
    const sb_index ground = grounded[d->patches[p].shape->piece];
    const sb_index zero = ground ? sb_class_of(g.parent, ground - 1) : -1;
    nodes->patches[p] = (sb_links){g.first[p + 1] - g.first[p], links + g.first[p]};
    for (sb_index i = g.first[p]; i < g.first[p + 1]; i++) {
      const sb_index root = sb_class_of(g.parent, i);
      links[i] = root == zero ? 0 : root == i ? sb_link_to(nodes->count++) : links[root];
    }
  }
  sb_arena_free(scratch);
  return nodes->count == d->n_u - d->n_p + d->closed.count
             ? SB_OK
             : SB_FAIL(SB_BAD_INPUT, "some flows of this problem have no stream function, since it "
                                     "has outflows on two of its boundary curves or is periodic in "
                                     "two directions; the solver mg works on any problem");
}

static sb_status patch_curl(sb_arena *arena, const sb_patch *patch, sb_summand *piece) {
  const sb_space *space = &patch->space;
  sb_csr *curl = &piece->matrix;
  sb_link *rows = NULL;
  sb_index row = 0;
  SB_ALLOC(arena, rows, space->n_u);
  SB_TRY(sb_csr_create(arena, space->n_u, nodes_along(space, 0) * nodes_along(space, 1),
                       (int64_t)2 * space->n_u, curl));
  for (int c = 0; c < 2; c++)
    for (sb_index i = 0; i < space->velocity[c].count; i++, row++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(&space->velocity[c], i, index);
      const double slope =
          (c ? -1 : 1) / sb_bspline_integral(&space->axis[1 - c].basis[SB_LOW], index[1 - c]);
      rows[row] = sb_followed_side(patch, c, index) < 0 ? sb_link_at(patch->velocity, row) : 0;
      curl->start[row + 1] = curl->start[row] + 2;
      for (int above = 0; above < 2; above++, index[1 - c]++) {
        curl->column[curl->start[row] + above] = index[1] * nodes_along(space, 0) + index[0];
        curl->value[curl->start[row] + above] = above ? slope : -slope;
      }
    }
  piece->rows = rows;
  return SB_OK;
}

sb_status sb_curl_matrix(sb_arena *arena, const sb_discretization *discretization, sb_csr *curl) {
  sb_arena *scratch = NULL;
  sb_stream_nodes nodes;
  sb_summand *pieces = NULL;
  if (discretization->dim != 2)
    return SB_FAIL(SB_BAD_INPUT, "only a plane flow has a stream function");
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_stream_nodes_create(scratch, discretization, &nodes));
  SB_ALLOC(scratch, pieces, discretization->patch_count);
  for (int p = 0; p < discretization->patch_count; p++) {
    pieces[p].columns = nodes.patches[p].to;
    SB_TRY(patch_curl(scratch, &discretization->patches[p], &pieces[p]));
  }
  SB_TRY(sb_csr_merge(arena, pieces, discretization->patch_count, discretization->n_u, nodes.count,
                      curl));
  sb_arena_free(scratch);
  return SB_OK;
}
