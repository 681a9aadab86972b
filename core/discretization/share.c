#include "core/discretization/share.h"

#include "core/discretization/numbering.h"

#include <stdlib.h>

/* It goes through the regions twice: to count them, and once there is room to store them. */
typedef struct {
  const sb_partition *partition;
  int patch_count, joint_count;
  sb_patch *patches;
  sb_duty *duties;
  sb_junction *joints;
} builder;

static const sb_patch *add_region(builder *b, int patch, const sb_region *region,
                                  const sb_duty *duty) {
  const int place = b->patch_count++;
  if (!b->patches)
    return NULL;
  const sb_patch *whole = &b->partition->outline->patches[patch];
  b->duties[place] = *duty;
  b->patches[place] = *whole;
  b->patches[place].space = sb_space_region(&whole->space, region, SB_LIVING_THERE);
  b->patches[place].duty = &b->duties[place];
  return &b->patches[place];
}

/* The layer of elements that meets a region across face `from`. */
static sb_region region_across(const builder *b, const sb_interface *joint, int from,
                               const sb_region *region) {
  const sb_patch *patches = b->partition->outline->patches;
  const sb_face to = joint->face[1 - from];
  const sb_region whole = sb_whole_region(&patches[joint->face[from].patch].space);
  sb_box box;
  sb_region other;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    box.begin[d] = region->begin[d];
    box.size[d] = region->end[d] - region->begin[d];
  }
  box = sb_box_across(joint, from, whole.end, &box);
  for (int d = 0; d < SB_MAX_DIM; d++) {
    other.begin[d] = box.begin[d];
    other.end[d] = box.begin[d] + box.size[d];
  }
  other.end[to.side / 2] = patches[to.patch].space.axis[to.side / 2].elements;
  return sb_side_layer(&other, to.side);
}

static bool touches(const sb_space *space, const sb_region *region, int side) {
  const int d = side / 2;
  return side % 2 ? region->end[d] == space->axis[d].elements : region->begin[d] == 0;
}

static bool leads_at(const sb_interface *joint, int patch, int side) {
  return joint->face[0].patch == patch && joint->face[0].side == side;
}

static void add_with_joints(builder *b, int patch, const sb_region *region, const sb_duty *duty) {
  const sb_space *space = &b->partition->outline->patches[patch].space;
  const sb_patch *own = add_region(b, patch, region, duty);
  for (int side = 0; side < SB_MAX_SIDES; side++) {
    const sb_interface *interface = b->partition->patches[patch].joints[side];
    if (!interface || !touches(space, region, side))
      continue;
    const int face = leads_at(interface, patch, side) ? 0 : 1;
    const sb_region beyond = region_across(b, interface, face, region);
    sb_junction joint = {.interface = interface};
    joint.patches[face] = own;
    joint.patches[1 - face] =
        add_region(b, interface->face[1 - face].patch, &beyond, &(sb_duty){.side = SB_INTERIOR});
    if (b->joints)
      b->joints[b->joint_count] = joint;
    b->joint_count++;
  }
}

/* An element goes with the middle one of the pressure's functions on it. */
static sb_region elements_of_lot(const sb_space *space, const sb_region *region,
                                 const sb_box *box) {
  sb_region own = {0};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_axis *axis = &space->axis[d];
    for (sb_index e = region->begin[d]; e < region->end[d]; e++) {
      const sb_index middle = axis->gauss[e].first + axis->basis[SB_LOW].degree / 2;
      own.begin[d] += middle < box->begin[d];
      own.end[d] += middle < box->begin[d] + box->size[d];
    }
  }
  return own;
}

static void add_follower(builder *b, const sb_lot *lot, const sb_interface *joint) {
  const sb_patch *patches = b->partition->outline->patches;
  const sb_face face = joint->face[1];
  const sb_space *space = &patches[face.patch].space;
  sb_duty duty = {.rows =
                      sb_box_across(joint, 0, patches[lot->patch].space.pressure.size, &lot->box),
                  .side = face.side};
  duty.rows.begin[face.side / 2] = sb_layer_index(space, SB_HIGH, face.side, 0);
  const sb_region region = sb_region_under(space, &duty.rows);
  add_with_joints(b, face.patch, &region, &duty);
}

static void add_lot(builder *b, const sb_lot *lot) {
  const sb_space *space = &b->partition->outline->patches[lot->patch].space;
  const sb_region whole = sb_whole_region(space);
  const sb_box rows = sb_lot_indices(b->partition, lot);
  if (rows.size[0] == 0 || rows.size[1] == 0 || rows.size[2] == 0)
    return;
  const sb_region region = sb_region_under(space, &rows);
  sb_duty duty = {.rows = rows,
                  .side = SB_INTERIOR,
                  .first_pressure_row = (sb_index)(lot->first[SB_PRESSURES] -
                                                   b->partition->first[SB_PRESSURES][lot->part]),
                  .elements = elements_of_lot(space, &region, &lot->box)};
  duty.fraction = sb_region_size(&duty.elements) / sb_region_size(&whole);
  add_with_joints(b, lot->patch, &region, &duty);
  for (int side = 0; side < SB_MAX_SIDES; side++) {
    const sb_interface *joint = b->partition->patches[lot->patch].joints[side];
    if (!joint || !leads_at(joint, lot->patch, side))
      continue;
    const sb_field face = sb_face_field(space, side);
    if (sb_field_in_box(&face, &rows).count > 0)
      add_follower(b, lot, joint);
  }
}

static void add_lots(builder *b) {
  b->patch_count = 0;
  b->joint_count = 0;
  for (int i = 0; i < b->partition->lot_count; i++)
    if (b->partition->lots[i].part == b->partition->outline->team->part)
      add_lot(b, &b->partition->lots[i]);
}

static sb_global_unknown unknown_at(const sb_partition *partition, const sb_patch *patch, int f,
                                    sb_index position) {
  sb_index index[SB_MAX_DIM];
  sb_field_index(sb_space_field(&patch->space, f), position, index);
  return sb_partition_unknown(partition, sb_patch_number(patch), f, index);
}

static int compare_numbers(const void *a, const void *b) {
  const int64_t first = *(const int64_t *)a;
  const int64_t second = *(const int64_t *)b;
  return (first > second) - (first < second);
}

/* How many of the ascending numbers are below this one. */
static sb_index count_below(const int64_t *numbers, sb_index count, int64_t number) {
  sb_index low = 0;
  sb_index high = count;
  while (low < high) {
    const sb_index middle = low + (high - low) / 2;
    if (numbers[middle] < number)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static sb_status list_velocities(sb_arena *arena, sb_index functions, sb_discretization *d,
                                 sb_share *share) {
  int64_t *numbers = NULL;
  sb_index count = 0;
  SB_ALLOC(arena, numbers, functions);
  for (const sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++)
    for (int c = 0; c < d->dim; c++)
      for (sb_index i = 0; i < patch->space.velocity[c].count; i++)
        numbers[count++] = unknown_at(share->partition, patch, c, i).number;
  qsort(numbers, (size_t)count, sizeof *numbers, compare_numbers);
  for (sb_index i = 0; i < count; i++)
    if (d->n_u == 0 || numbers[i] != numbers[d->n_u - 1])
      numbers[d->n_u++] = numbers[i];
  const int64_t *first = share->partition->first[SB_VELOCITIES] + d->team->part;
  share->numbers[SB_VELOCITIES] = numbers;
  share->own_velocities =
      (sb_range){count_below(numbers, d->n_u, first[0]), count_below(numbers, d->n_u, first[1])};
  return SB_OK;
}

static sb_status link_patch(sb_arena *arena, const sb_share *share, sb_discretization *d,
                            sb_patch *patch) {
  sb_link *links = NULL;
  SB_ALLOC(arena, links, patch->space.n_u);
  patch->velocity = (sb_links){patch->space.n_u, links};
  for (int c = 0; c < d->dim; c++)
    for (sb_index i = 0; i < patch->space.velocity[c].count; i++) {
      const sb_global_unknown unknown = unknown_at(share->partition, patch, c, i);
      *links++ = unknown.sign *
                 sb_link_to(count_below(share->numbers[SB_VELOCITIES], d->n_u, unknown.number));
    }
  patch->first_pressure = d->n_p;
  for (sb_index i = 0; i < patch->space.n_p; i++)
    share->numbers[SB_PRESSURES][d->n_p++] = unknown_at(share->partition, patch, d->dim, i).number;
  return SB_OK;
}

static sb_status number_share(sb_arena *arena, sb_discretization *d, sb_share *share) {
  double velocities = 0;
  double pressures = 0;
  for (int p = 0; p < d->patch_count; p++) {
    velocities += d->patches[p].space.n_u;
    pressures += d->patches[p].space.n_p;
  }
  SB_TRY(sb_check_countable(velocities + pressures, SB_INDEX_BITS));
  SB_TRY(list_velocities(arena, (sb_index)velocities, d, share));
  SB_ALLOC(arena, share->numbers[SB_PRESSURES], (size_t)pressures);
  for (int p = 0; p < d->patch_count; p++)
    SB_TRY(link_patch(arena, share, d, &d->patches[p]));
  share->own_pressures = (sb_index)sb_part_count(share->partition, SB_PRESSURES, d->team->part);
  return SB_OK;
}

static sb_status take_whole(sb_arena *arena, const sb_discretization *outline,
                            sb_discretization *whole) {
  *whole = *outline;
  SB_ALLOC(arena, whole->patches, outline->patch_count);
  for (int p = 0; p < outline->patch_count; p++)
    whole->patches[p] = outline->patches[p];
  return sb_number_unknowns(arena, whole);
}

sb_status sb_take_share(sb_arena *arena, const sb_partition *partition, sb_discretization *share) {
  builder b = {.partition = partition};
  sb_share *held = NULL;
  if (!partition->outline->team)
    return take_whole(arena, partition->outline, share);
  add_lots(&b);
  SB_ALLOC(arena, b.patches, b.patch_count);
  SB_ALLOC(arena, b.duties, b.patch_count);
  SB_ALLOC(arena, b.joints, b.joint_count);
  add_lots(&b);
  SB_ALLOC(arena, held, 1);
  *held = (sb_share){.partition = partition, .joint_count = b.joint_count, .joints = b.joints};
  *share = *partition->outline;
  share->patches = b.patches;
  share->patch_count = b.patch_count;
  share->share = held;
  return number_share(arena, share, held);
}

int sb_junction_count(const sb_discretization *d) {
  return d->share ? d->share->joint_count : sb_domain_of(d)->interface_count;
}

sb_junction sb_junction_at(const sb_discretization *d, int number) {
  if (d->share)
    return d->share->joints[number];
  const sb_interface *interface = &sb_domain_of(d)->interfaces[number];
  return (sb_junction){
      interface, {&d->patches[interface->face[0].patch], &d->patches[interface->face[1].patch]}};
}

sb_index sb_own_count(const sb_discretization *d, sb_unknown_kind kind) {
  if (!d->share)
    return kind == SB_VELOCITIES ? d->n_u : d->n_p;
  const sb_range velocities = d->share->own_velocities;
  return kind == SB_VELOCITIES ? velocities.end - velocities.begin : d->share->own_pressures;
}

static sb_link own_pressure_row(const sb_patch *patch, const sb_index index[SB_MAX_DIM]) {
  const sb_duty *duty = patch->duty;
  if (!duty)
    return sb_link_to(patch->first_pressure + sb_field_unknown(&patch->space.pressure, index));
  const sb_field rows = sb_field_in_box(&patch->space.pressure, &duty->rows);
  return duty->side == SB_INTERIOR && sb_field_has(&rows, index)
             ? sb_link_to(duty->first_pressure_row + sb_field_unknown(&rows, index))
             : 0;
}

sb_link sb_own_row(const sb_discretization *d, const sb_patch *patch, int field,
                   const sb_index index[SB_MAX_DIM]) {
  if (field == d->dim)
    return own_pressure_row(patch, index);
  const sb_link link = sb_velocity_link(patch, field, index);
  if (!patch->duty)
    return link;
  const sb_field rows = sb_field_in_box(&patch->space.velocity[field], &patch->duty->rows);
  if (!sb_field_has(&rows, index) || sb_followed_side(patch, field, index) != patch->duty->side)
    return 0;
  return sb_link_sign(link) * sb_link_to(sb_link_target(link) - d->share->own_velocities.begin);
}
