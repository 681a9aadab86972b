/* Classes of things that are merged: a forest in which a root is its own parent. */
#ifndef SB_CORE_BASE_CLASSES_H
#define SB_CORE_BASE_CLASSES_H

#include "core/base/arena.h"

static inline sb_status sb_classes_create(sb_arena *arena, sb_index count, sb_index **parent) {
  SB_ALLOC(arena, *parent, count);
  for (sb_index i = 0; i < count; i++)
    (*parent)[i] = i;
  return SB_OK;
}

/* The lowest member of i's class. */
static inline sb_index sb_class_of(sb_index *parent, sb_index i) {
  while (parent[i] != i)
    i = parent[i] = parent[parent[i]];
  return i;
}

static inline void sb_merge_classes(sb_index *parent, sb_index i, sb_index j) {
  i = sb_class_of(parent, i);
  j = sb_class_of(parent, j);
  parent[SB_MAX(i, j)] = SB_MIN(i, j);
}

#endif
