#include "core/discretization/nodes.h"

#include "core/base/classes.h"
#include "core/discretization/numbering.h"

enum { NO_NODE = -1 };

/* The nodes of all patches, in classes of those that are merged. */
typedef struct {
  const sb_discretization *discretization;
  sb_index *first; /* node of each patch, and the end */
  sb_index *parent;
  sb_index *grounded; /* in each piece: a node that is 0, or NO_NODE */
} graph;

static sb_index nodes_along(const sb_space *space, int d) {
  return space->axis[d].basis[SB_HIGH].count;
}

sb_field sb_patch_nodes(const sb_space *space) {
  sb_field field = {.count = 1};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    field.basis[d] = SB_HIGH;
    field.size[d] = nodes_along(space, d);
    field.count *= field.size[d];
  }
  return field;
}

sb_field sb_side_nodes(const sb_space *space, int side) {
  sb_field field = sb_patch_nodes(space);
  field.count /= field.size[side / 2];
  field.size[side / 2] = 1;
  field.begin[side / 2] = sb_layer_index(space, SB_HIGH, side, 0);
  return field;
}

static sb_index node_at(const graph *g, int patch, const sb_index index[SB_MAX_DIM]) {
  const sb_field field = sb_patch_nodes(&g->discretization->patches[patch].space);
  return g->first[patch] + sb_field_unknown(&field, index);
}

static void merge_interface(const graph *g, const sb_interface *joint) {
  const sb_face *face = joint->face;
  const sb_field side =
      sb_side_nodes(&g->discretization->patches[face[0].patch].space, face[0].side);
  for (sb_index i = 0; i < side.count; i++) {
    sb_index index[SB_MAX_DIM];
    sb_index other[SB_MAX_DIM];
    sb_field_index(&side, i, index);
    sb_across_interface(g->discretization, joint, side.basis, index, 0, other);
    sb_merge_classes(g->parent, node_at(g, face[0].patch, index), node_at(g, face[1].patch, other));
  }
}

/* The first such side of a piece is its ground. */
static void merge_side(const graph *g, int patch, int side) {
  const sb_patch *own = &g->discretization->patches[patch];
  const sb_field nodes = sb_side_nodes(&own->space, side);
  const sb_index start = node_at(g, patch, nodes.begin);
  for (sb_index i = 1; i < nodes.count; i++) {
    sb_index index[SB_MAX_DIM];
    sb_field_index(&nodes, i, index);
    sb_merge_classes(g->parent, start, node_at(g, patch, index));
  }
  if (g->grounded[own->shape->piece] == NO_NODE)
    g->grounded[own->shape->piece] = start;
}

/* With the nodes of the interfaces merged. */
static sb_status create_graph(sb_arena *arena, const sb_discretization *d, graph *g) {
  const sb_domain *domain = sb_domain_of(d);
  g->discretization = d;
  SB_ALLOC(arena, g->first, d->patch_count + 1);
  SB_ALLOC(arena, g->grounded, domain->pieces);
  for (int piece = 0; piece < domain->pieces; piece++)
    g->grounded[piece] = NO_NODE;
  for (int p = 0; p < d->patch_count; p++)
    g->first[p + 1] = g->first[p] + sb_patch_nodes(&d->patches[p].space).count;
  SB_TRY(sb_classes_create(arena, g->first[d->patch_count], &g->parent));
  for (int i = 0; i < domain->interface_count; i++)
    merge_interface(g, &domain->interfaces[i]);
  return SB_OK;
}

/* Each class but a ground's becomes an unknown. */
static sb_status number_classes(sb_arena *arena, const graph *g, sb_nodes *nodes) {
  const sb_discretization *d = g->discretization;
  sb_link *links = NULL;
  SB_ALLOC(arena, links, g->first[d->patch_count]);
  SB_ALLOC(arena, nodes->patches, d->patch_count);
  nodes->count = 0;
  for (int p = 0; p < d->patch_count; p++) {
    const sb_index ground = g->grounded[d->patches[p].shape->piece];
    const sb_index zero = ground == NO_NODE ? NO_NODE : sb_class_of(g->parent, ground);
    nodes->patches[p] = (sb_links){g->first[p + 1] - g->first[p], links + g->first[p]};
    for (sb_index i = g->first[p]; i < g->first[p + 1]; i++) {
      const sb_index root = sb_class_of(g->parent, i);
      if (root != zero)
        links[i] = root == i ? sb_link_to(nodes->count++) : links[root];
    }
  }
  return SB_OK;
}

static void ground_heated_sides(const graph *g) {
  const sb_discretization *d = g->discretization;
  for (int p = 0; p < d->patch_count; p++)
    for (int side = 0; side < 2 * d->dim; side++) {
      const sb_patch *patch = &d->patches[p];
      if (!patch->shape->sides[side].has_temperature)
        continue;
      merge_side(g, p, side);
      sb_merge_classes(g->parent, g->grounded[patch->shape->piece],
                       node_at(g, p, sb_side_nodes(&patch->space, side).begin));
    }
}

static sb_status create_scalar_nodes(sb_arena *arena, const sb_discretization *d, bool grounded,
                                     sb_nodes *nodes) {
  sb_arena *scratch = NULL;
  graph g;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(create_graph(scratch, d, &g));
  if (grounded)
    ground_heated_sides(&g);
  SB_TRY(number_classes(arena, &g, nodes));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_all_nodes_create(sb_arena *arena, const sb_discretization *discretization,
                              sb_nodes *nodes) {
  return create_scalar_nodes(arena, discretization, false, nodes);
}

sb_status sb_scalar_nodes_create(sb_arena *arena, const sb_discretization *discretization,
                                 sb_nodes *nodes) {
  return create_scalar_nodes(arena, discretization, true, nodes);
}

sb_status sb_stream_nodes_create(sb_arena *arena, const sb_discretization *discretization,
                                 sb_nodes *nodes) {
  const sb_discretization *d = discretization;
  sb_arena *scratch = NULL;
  graph g;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(create_graph(scratch, d, &g));
  for (int p = 0; p < d->patch_count; p++)
    for (int side = 0; side < 4; side++)
      if (sb_fixes_normal(d->patches[p].space.sides[side]))
        merge_side(&g, p, side);
  for (int p = 0; p < d->patch_count; p++) {
    sb_index *ground = &g.grounded[d->patches[p].shape->piece];
    if (*ground == NO_NODE) /* a reaction holds this piece, and no wall */
      *ground = g.first[p];
  }
  SB_TRY(number_classes(arena, &g, nodes));
  sb_arena_free(scratch);
  if (nodes->count == d->n_u - d->n_p + d->closed.count)
    return SB_OK;
  return SB_FAIL(SB_BAD_INPUT, "some flows of this problem have no stream function, since it "
                               "has outflows on two of its boundary curves or is periodic in "
                               "two directions");
}

sb_status sb_has_stream_function(const sb_discretization *discretization, bool *has) {
  sb_arena scratch = {0};
  sb_nodes nodes;
  *has = discretization->dim == 2;
  if (!*has || sb_is_box(discretization))
    return SB_OK;
  const sb_status status = sb_stream_nodes_create(&scratch, discretization, &nodes);
  sb_arena_free(&scratch);
  *has = status == SB_OK;
  return status == SB_BAD_INPUT ? SB_OK : status;
}

static sb_status patch_curl(sb_arena *arena, const sb_patch *patch, sb_summand *summand) {
  const sb_space *space = &patch->space;
  sb_csr *curl = &summand->matrix;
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
  summand->rows = rows;
  return SB_OK;
}

sb_status sb_curl_matrix(sb_arena *arena, const sb_discretization *discretization, sb_csr *curl) {
  sb_arena *scratch = NULL;
  sb_nodes nodes;
  sb_summand *summands = NULL;
  if (discretization->dim != 2)
    return SB_FAIL(SB_BAD_INPUT, "only a plane flow has a stream function");
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_stream_nodes_create(scratch, discretization, &nodes));
  SB_ALLOC(scratch, summands, discretization->patch_count);
  for (int p = 0; p < discretization->patch_count; p++) {
    summands[p].columns = nodes.patches[p].to;
    SB_TRY(patch_curl(scratch, &discretization->patches[p], &summands[p]));
  }
  SB_TRY(sb_csr_merge(arena, summands, discretization->patch_count, discretization->n_u,
                      nodes.count, curl));
  sb_arena_free(scratch);
  return SB_OK;
}
