#include "core/discretization/partition.h"

#include "core/discretization/numbering.h"

static int first_part(const sb_patch_division *division) {
  return (int)division->from;
}

static int end_part(const sb_patch_division *division) {
  return (int)ceil(division->to);
}

/* A box, and the processes [first, end) that share it. */
typedef struct {
  sb_box box;
  int first, end;
} shared_box;

static shared_box whole_patch(const sb_partition *partition, int patch) {
  const sb_patch_division *division = &partition->patches[patch];
  const sb_index *size = partition->outline->patches[patch].space.pressure.size;
  return (shared_box){
      {.size = {size[0], size[1], size[2]}}, first_part(division), end_part(division)};
}

/* Returns the direction of the cut. */
static int halve(const sb_patch_division *division, const shared_box *whole, shared_box halves[2]) {
  const sb_index *size = whole->box.size;
  const int middle = (whole->first + whole->end) / 2;
  const double from = fmax(whole->first, division->from);
  const double lower_share = (middle - from) / (fmin(whole->end, division->to) - from);
  int longest = 0;
  for (int d = 1; d < SB_MAX_DIM; d++)
    longest = size[d] >= size[longest] ? d : longest;
  const sb_index lower_size = (sb_index)floor(size[longest] * lower_share + 0.499);
  halves[0] = (shared_box){whole->box, whole->first, middle};
  halves[1] = (shared_box){whole->box, middle, whole->end};
  halves[0].box.size[longest] = lower_size;
  halves[1].box.begin[longest] += lower_size;
  halves[1].box.size[longest] -= lower_size;
  return longest;
}

static sb_box box_of_part(const sb_partition *partition, int patch, int part) {
  shared_box now = whole_patch(partition, patch);
  while (now.end - now.first > 1) {
    shared_box halves[2];
    (void)halve(&partition->patches[patch], &now, halves);
    now = halves[part >= halves[1].first];
  }
  return now.box;
}

static const sb_lot *lot_of_function(const sb_partition *partition, int patch,
                                     const sb_index index[SB_MAX_DIM]) {
  const sb_patch_division *division = &partition->patches[patch];
  const sb_index *size = partition->outline->patches[patch].space.pressure.size;
  shared_box now = whole_patch(partition, patch);
  while (now.end - now.first > 1) {
    shared_box halves[2];
    const int d = halve(division, &now, halves);
    now = halves[SB_MIN(index[d], size[d] - 1) >= halves[1].box.begin[d]];
  }
  return &division->lots[now.first - first_part(division)];
}

sb_box sb_lot_indices(const sb_partition *partition, const sb_lot *lot) {
  const sb_index *size = partition->outline->patches[lot->patch].space.pressure.size;
  sb_box box = lot->box;
  for (int d = 0; d < SB_MAX_DIM; d++)
    if (box.size[d] > 0 && box.begin[d] + box.size[d] == size[d])
      box.size[d]++;
  return box;
}

static sb_field field_of_lot(const sb_partition *partition, const sb_lot *lot, int f) {
  const sb_patch *patch = &partition->outline->patches[lot->patch];
  const sb_box box = sb_lot_indices(partition, lot);
  sb_field field = *sb_space_field(&patch->space, f);
  if (f < SB_MIN(patch->space.dim, SB_MAX_DIM)) {
    field.begin[f] += patch->follows[2 * f];
    field.size[f] -= patch->follows[2 * f] + patch->follows[2 * f + 1];
  }
  return sb_field_in_box(&field, &box);
}

static int64_t count_in_fields(const sb_partition *partition, const sb_lot *lot, int first,
                               int end) {
  int64_t count = 0;
  for (int f = first; f < end; f++) {
    const sb_field field = field_of_lot(partition, lot, f);
    count += sb_field_count(&field);
  }
  return count;
}

static sb_status divide_patches(sb_arena *arena, sb_partition *partition) {
  const sb_discretization *d = partition->outline;
  double pressures = 0;
  double before = 0;
  SB_ALLOC(arena, partition->patches, d->patch_count);
  for (int p = 0; p < d->patch_count; p++)
    pressures += (double)sb_field_count(&d->patches[p].space.pressure);
  for (int p = 0; p < d->patch_count; p++) {
    sb_patch_division *division = &partition->patches[p];
    before += (double)sb_field_count(&d->patches[p].space.pressure);
    division->from = p > 0 ? partition->patches[p - 1].to : 0;
    division->to =
        p + 1 < d->patch_count ? before * partition->parts / pressures : partition->parts;
    partition->lot_count += end_part(division) - first_part(division);
  }
  return SB_OK;
}

/* The lots come in the order of their processes. */
static sb_status number_lots(sb_arena *arena, sb_partition *partition) {
  const int dim = partition->outline->dim;
  int64_t velocities = 0;
  int64_t pressures = 0;
  SB_ALLOC(arena, partition->lots, partition->lot_count);
  SB_ALLOC(arena, partition->first[SB_VELOCITIES], partition->parts + 1);
  SB_ALLOC(arena, partition->first[SB_PRESSURES], partition->parts + 1);
  sb_lot *lot = partition->lots;
  for (int p = 0; p < partition->outline->patch_count; p++) {
    sb_patch_division *division = &partition->patches[p];
    division->lots = lot;
    for (int part = first_part(division); part < end_part(division); part++, lot++) {
      *lot = (sb_lot){p, part, box_of_part(partition, p, part), {velocities, pressures}};
      velocities += count_in_fields(partition, lot, 0, dim);
      pressures += count_in_fields(partition, lot, dim, dim + 1);
      partition->first[SB_VELOCITIES][part + 1] = velocities;
      partition->first[SB_PRESSURES][part + 1] = pressures;
      SB_TRY(sb_check_countable((double)(sb_part_count(partition, SB_VELOCITIES, part) +
                                         sb_part_count(partition, SB_PRESSURES, part)),
                                SB_INDEX_BITS));
    }
  }
  return SB_OK;
}

sb_status sb_partition_create(sb_arena *arena, const sb_discretization *outline, int parts,
                              sb_partition *partition) {
  const sb_domain *domain = sb_domain_of(outline);
  *partition = (sb_partition){.outline = outline, .parts = parts};
  SB_TRY(divide_patches(arena, partition));
  for (const sb_interface *joint = domain->interfaces;
       joint < domain->interfaces + domain->interface_count; joint++)
    for (int s = 0; s < 2; s++)
      partition->patches[joint->face[s].patch].joints[joint->face[s].side] = joint;
  return number_lots(arena, partition);
}

/* Of a function that follows none. */
static int64_t number_in_lot(const sb_partition *partition, int patch, int f,
                             const sb_index index[SB_MAX_DIM]) {
  const sb_lot *lot = lot_of_function(partition, patch, index);
  const sb_field field = field_of_lot(partition, lot, f);
  const int64_t first = f == partition->outline->dim
                            ? lot->first[SB_PRESSURES]
                            : lot->first[SB_VELOCITIES] + count_in_fields(partition, lot, 0, f);
  return first + sb_field_unknown(&field, index);
}

static sb_global_unknown followed_unknown(const sb_partition *partition, const sb_interface *joint,
                                          const sb_index index[SB_MAX_DIM]) {
  const sb_patch *patches = partition->outline->patches;
  const sb_face leader = joint->face[0];
  const sb_box own = {{index[0], index[1], index[2]}, {1, 1, 1}};
  sb_box other = sb_box_across(joint, 1, patches[joint->face[1].patch].space.pressure.size, &own);
  other.begin[leader.side / 2] =
      sb_layer_index(&patches[leader.patch].space, SB_HIGH, leader.side, 0);
  return (sb_global_unknown){number_in_lot(partition, leader.patch, leader.side / 2, other.begin),
                             sb_interface_sign(partition->outline, joint)};
}

sb_global_unknown sb_partition_unknown(const sb_partition *partition, int patch, int field,
                                       const sb_index index[SB_MAX_DIM]) {
  const sb_patch *whole = &partition->outline->patches[patch];
  if (!sb_field_has(sb_space_field(&whole->space, field), index))
    return (sb_global_unknown){0};
  const int side = field < whole->space.dim ? sb_followed_side(whole, field, index) : -1;
  if (side >= 0)
    return followed_unknown(partition, partition->patches[patch].joints[side], index);
  return (sb_global_unknown){number_in_lot(partition, patch, field, index), 1};
}
