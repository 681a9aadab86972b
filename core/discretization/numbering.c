#include "core/discretization/numbering.h"

int sb_followed_side(const sb_patch *patch, int component, const sb_index index[SB_MAX_DIM]) {
  SB_ASSUME(component < SB_MAX_DIM);
  const int side = 2 * component + (index[component] > 0);
  return patch->follows[side] && index[component] == sb_layer_index(&patch->space, SB_HIGH, side, 0)
             ? side
             : -1;
}

void sb_across_interface(const sb_discretization *discretization, const sb_interface *joint,
                         const sb_basis basis[SB_MAX_DIM], const sb_index first[SB_MAX_DIM],
                         sb_index depth, sb_index second[SB_MAX_DIM]) {
  const sb_face *face = joint->face;
  sb_index count[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++)
    count[d] = discretization->patches[face[0].patch].space.axis[d].basis[basis[d]].count;
  sb_interface_index(joint, count, first, second);
  second[face[1].side / 2] = sb_layer_index(&discretization->patches[face[1].patch].space,
                                            basis[face[0].side / 2], face[1].side, depth);
}

sb_box sb_box_across(const sb_interface *joint, int from, const sb_index count[SB_MAX_DIM],
                     const sb_box *box) {
  sb_box other = {.size = {1, 1, 1}};
  for (int i = 0; i < SB_MAX_DIM - 1; i++) {
    const int first = sb_side_direction(joint->face[0].side, i);
    const int directions[] = {first, sb_interface_direction(joint, first)};
    const int own = directions[from];
    const int to = directions[1 - from];
    other.begin[to] =
        joint->reversed[i] ? count[own] - box->begin[own] - box->size[own] : box->begin[own];
    other.size[to] = box->size[own];
  }
  return other;
}

static sb_status check_meshes(const sb_discretization *d, const sb_interface *joint) {
  for (int i = 0; i < SB_MAX_DIM - 1; i++) {
    const int direction = sb_side_direction(joint->face[0].side, i);
    const sb_axis *first = &d->patches[joint->face[0].patch].space.axis[direction];
    const sb_axis *second =
        &d->patches[joint->face[1].patch].space.axis[sb_interface_direction(joint, direction)];
    if (first->elements != second->elements ||
        first->basis[SB_LOW].count != second->basis[SB_LOW].count)
      return SB_FAIL(SB_BAD_INPUT, "%s and %s are joined, but get different meshes",
                     sb_name_face(sb_domain_of(d), joint->face[0]).text,
                     sb_name_face(sb_domain_of(d), joint->face[1]).text);
  }
  return SB_OK;
}

sb_status sb_join_patches(sb_discretization *discretization) {
  const sb_domain *domain = sb_domain_of(discretization);
  for (int i = 0; i < domain->interface_count; i++) {
    const sb_face second = domain->interfaces[i].face[1];
    SB_TRY(check_meshes(discretization, &domain->interfaces[i]));
    discretization->patches[second.patch].follows[second.side] = true;
  }
  return SB_OK;
}

/* The flux outwards is sgn(det DF) û_n at a side ξ = 1, and its negative at ξ = 0. */
int sb_interface_sign(const sb_discretization *discretization, const sb_interface *joint) {
  const sb_face *face = joint->face;
  return sb_handedness(&discretization->patches[face[0].patch]) *
         sb_handedness(&discretization->patches[face[1].patch]) *
         (face[0].side % 2 == face[1].side % 2 ? -1 : 1);
}

static void share_face(const sb_discretization *d, const sb_interface *joint, sb_link *links) {
  const sb_face *face = joint->face;
  const sb_patch *first = &d->patches[face[0].patch];
  const sb_patch *second = &d->patches[face[1].patch];
  const sb_field functions = sb_face_field(&first->space, face[0].side);
  const int sign = sb_interface_sign(d, joint);
  for (sb_index i = 0; i < functions.count; i++) {
    sb_index index[SB_MAX_DIM];
    sb_index other[SB_MAX_DIM];
    sb_field_index(&functions, i, index);
    sb_across_interface(d, joint, functions.basis, index, 0, other);
    links[second->velocity.to - links +
          sb_field_unknown(&second->space.velocity[face[1].side / 2], other)] =
        sign * sb_velocity_link(first, face[0].side / 2, index);
  }
}

static sb_status number_velocities(sb_arena *arena, sb_discretization *d) {
  const sb_domain *domain = sb_domain_of(d);
  sb_link *links = NULL; /* of all patches */
  size_t total = 0;
  for (int p = 0; p < d->patch_count; p++)
    total += (size_t)d->patches[p].space.n_u;
  SB_ALLOC(arena, links, total);
  sb_link *next = links;
  d->n_u = 0;
  for (sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++) {
    patch->velocity = (sb_links){patch->space.n_u, next};
    for (int c = 0; c < d->dim; c++)
      for (sb_index i = 0; i < patch->space.velocity[c].count; i++) {
        sb_index index[SB_MAX_DIM];
        sb_field_index(&patch->space.velocity[c], i, index);
        *next++ = sb_followed_side(patch, c, index) < 0 ? sb_link_to(d->n_u++) : 0;
      }
  }
  for (int i = 0; i < domain->interface_count; i++)
    share_face(d, &domain->interfaces[i], links);
  return SB_OK;
}

sb_status sb_number_unknowns(sb_arena *arena, sb_discretization *discretization) {
  sb_discretization *d = discretization;
  const sb_domain *domain = sb_domain_of(d);
  sb_range *closed = NULL;
  SB_ALLOC(arena, closed, domain->pieces);
  d->closed = (sb_ranges){0, closed};
  d->n_p = 0;
  for (int piece = 0; piece < domain->pieces; piece++) {
    const sb_index begin = d->n_p;
    for (sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++)
      if (patch->shape->piece == piece) {
        patch->first_pressure = d->n_p;
        d->n_p += patch->space.n_p;
      }
    if (sb_piece_is_closed(domain, piece))
      closed[d->closed.count++] = (sb_range){begin, d->n_p};
  }
  d->n_u = d->patches->velocity.count = d->patches->space.n_u;
  return d->patch_count > 1 || domain->interface_count > 0 ? number_velocities(arena, d) : SB_OK;
}
