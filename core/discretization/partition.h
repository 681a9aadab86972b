/* Which process owns which unknowns, and their numbers, by arithmetic alone. The processes share
 * the patches in their order, by their sizes, and those that share one patch halve it across its
 * longest direction. Each kind of unknown is numbered process by process, and within a process
 * patch by patch. */
#ifndef SB_CORE_DISCRETIZATION_PARTITION_H
#define SB_CORE_DISCRETIZATION_PARTITION_H

#include "core/discretization/discretization.h"

/* A box of one patch's pressures. With it go the velocities of the same indices, and at the far end
 * one layer more, except those that follow another patch. */
typedef struct {
  int patch, part;
  sb_box box;
  int64_t first[SB_UNKNOWN_KINDS];
} sb_lot;

typedef struct {
  double from, to;    /* its share of all the pressures, in processes */
  const sb_lot *lots; /* one for each process from floor(from) to ceil(to) */
  const sb_interface *joints[SB_MAX_SIDES];
} sb_patch_division;

typedef struct {
  const sb_discretization *outline;
  int parts, lot_count;
  sb_lot *lots;
  sb_patch_division *patches;
  int64_t *first[SB_UNKNOWN_KINDS]; /* of each process, and the end */
} sb_partition;

sb_status sb_partition_create(sb_arena *arena, const sb_discretization *outline, int parts,
                              sb_partition *partition);

static inline int64_t sb_part_count(const sb_partition *partition, sb_unknown_kind kind, int part) {
  return partition->first[kind][part + 1] - partition->first[kind][part];
}

static inline int64_t sb_total_count(const sb_partition *partition, sb_unknown_kind kind) {
  return partition->first[kind][partition->parts];
}

/* The indices of a lot's functions of every field. */
sb_box sb_lot_indices(const sb_partition *partition, const sb_lot *lot);

/* A function is `sign` times the global one of this number. The sign is 0 if it is fixed. */
typedef struct {
  int64_t number;
  int sign;
} sb_global_unknown;

/* `field` is a component of the velocity, or after those the pressure. */
sb_global_unknown sb_partition_unknown(const sb_partition *partition, int patch, int field,
                                       const sb_index index[SB_MAX_DIM]);

#endif
