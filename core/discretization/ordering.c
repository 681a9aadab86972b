#include "core/discretization/ordering.h"

#include <stdlib.h>

typedef struct {
  int patch;
  double centre[SB_MAX_DIM], key;
} member;

typedef struct {
  sb_arena *scratch;
  const sb_discretization *discretization;
  sb_block_choice blocks;
  int (*neighbour)[SB_MAX_SIDES];
  int *group, groups; /* the latest that each patch is in */
  bool *placed;
  sb_index *order, count;
} ordering;

/* A function on an interface waits until both patches are in one group. The patch's unknown is a
 * velocity, or a pressure after those. */
static void place(ordering *o, int p, sb_index unknown) {
  const sb_patch *patch = &o->discretization->patches[p];
  const sb_space *space = &patch->space;
  int f = 0;
  while (f < space->dim && unknown >= space->velocity[f].offset + space->velocity[f].count)
    f++;
  const sb_field *field = sb_space_field(space, f);
  sb_index index[SB_MAX_DIM];
  sb_field_index(field, unknown - (f < space->dim ? field->offset : space->n_u), index);
  if (o->blocks != SB_PRESSURE_BLOCK)
    for (int side = 0; side < 2 * SB_MIN(space->dim, SB_MAX_DIM); side++)
      if (space->sides[side] == SB_JOINED && o->group[o->neighbour[p][side]] != o->groups &&
          index[side / 2] == sb_layer_index(space, field->basis[side / 2], side, 0))
        return;
  const sb_index global = f < space->dim
                              ? sb_link_target(sb_link_at(patch->velocity, unknown))
                              : patch->first_pressure + unknown - space->n_u +
                                    (o->blocks == SB_BOTH_BLOCKS ? o->discretization->n_u : 0);
  if (!o->placed[global])
    o->order[o->count++] = global;
  o->placed[global] = true;
}

static sb_status place_inside(ordering *o, int p) {
  const sb_space *space = &o->discretization->patches[p].space;
  const sb_index skipped = o->blocks == SB_PRESSURE_BLOCK ? space->n_u : 0;
  const sb_index count = space->n_u + (o->blocks == SB_VELOCITY_BLOCK ? 0 : space->n_p) - skipped;
  sb_index *local = NULL;
  SB_TRY(sb_dissection_order(o->scratch, space, o->blocks, &local));
  o->groups++;
  for (sb_index i = 0; i < count; i++)
    place(o, p, skipped + local[i]);
  return SB_OK;
}

static int compare_keys(const void *a, const void *b) {
  const member *first = a;
  const member *second = b;
  return first->key != second->key ? (first->key > second->key ? 1 : -1)
                                   : first->patch - second->patch;
}

static void sort_along_widest(member *members, int count) {
  double widths[SB_MAX_DIM] = {0};
  int widest = 0;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    for (int i = 0; i < count; i++)
      widths[d] = fmax(widths[d], fabs(members[i].centre[d] - members->centre[d]));
    widest = widths[d] > widths[widest] ? d : widest;
  }
  for (int i = 0; i < count; i++)
    members[i].key = members[i].centre[widest];
  qsort(members, (size_t)count, sizeof *members, compare_keys);
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the number of patches
static sb_status dissect(ordering *o, member *members, int count) {
  if (count == 1)
    SB_TRY(place_inside(o, members->patch));
  else {
    sort_along_widest(members, count);
    SB_TRY(dissect(o, members, count / 2));
    SB_TRY(dissect(o, members + count / 2, count - count / 2));
  }
  o->groups++;
  for (int i = 0; i < count; i++)
    o->group[members[i].patch] = o->groups;
  if (o->blocks == SB_PRESSURE_BLOCK)
    return SB_OK;
  for (const member *m = members; m < members + count; m++)
    for (sb_index i = 0; i < o->discretization->patches[m->patch].space.n_u; i++)
      place(o, m->patch, i);
  if (o->blocks != SB_BOTH_BLOCKS)
    return SB_OK;
  for (const member *m = members; m < members + count; m++) {
    const sb_space *space = &o->discretization->patches[m->patch].space;
    for (sb_index i = 0; i < space->n_p; i++)
      place(o, m->patch, space->n_u + i);
  }
  return SB_OK;
}

sb_status sb_elimination_order(sb_arena *arena, const sb_discretization *discretization,
                               sb_block_choice blocks, sb_index **order) {
  const sb_discretization *d = discretization;
  const sb_domain *domain = sb_domain_of(d);
  ordering o = {.discretization = d, .blocks = blocks};
  member *members = NULL;
  *order = NULL;
  if (blocks == SB_STREAM_BLOCK && !sb_is_box(d))
    return SB_OK;
  if (sb_is_single(d))
    return sb_dissection_order(arena, &d->patches->space, blocks, order);
  SB_ALLOC(arena, o.order, d->n_u + d->n_p);
  SB_TRY(sb_arena_child(arena, &o.scratch));
  SB_ALLOC(o.scratch, o.placed, d->n_u + d->n_p);
  SB_ALLOC(o.scratch, o.group, d->patch_count);
  SB_ALLOC(o.scratch, o.neighbour, d->patch_count);
  SB_ALLOC(o.scratch, members, d->patch_count);
  for (const sb_interface *joint = domain->interfaces;
       joint < domain->interfaces + domain->interface_count; joint++)
    for (int s = 0; s < 2; s++)
      o.neighbour[joint->face[s].patch][joint->face[s].side] = joint->face[!s].patch;
  for (int p = 0; p < d->patch_count; p++) {
    sb_map_point centre;
    sb_map_evaluate(&domain->shapes[p].map,
                    (const double[SB_MAX_DIM]){0.5, 0.5, d->dim == 3 ? 0.5 : 0}, &centre);
    members[p] = (member){p, {centre.x[0], centre.x[1], centre.x[2]}};
  }
  SB_TRY(dissect(&o, members, d->patch_count));
  sb_arena_free(o.scratch);
  *order = o.order;
  return SB_OK;
}
