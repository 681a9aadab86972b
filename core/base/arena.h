/* Ownership. A function that takes an arena puts all that it creates there, so one call frees
 * everything, after a failure too. An arena belongs to one thread. */
#ifndef SB_CORE_BASE_ARENA_H
#define SB_CORE_BASE_ARENA_H

#include "core/base/status.h"
#include "core/base/types.h"

/* Start from {0}. */
typedef struct {
  struct sb_arena_entry *newest;
} sb_arena;

/* Zeroed memory on a 64-byte boundary, or NULL with the error message set. */
void *sb_arena_allocate(sb_arena *arena, size_t count, size_t size);

/* Calls release(object) when the arena is freed, or at once if this call fails. */
sb_status sb_arena_defer(sb_arena *arena, void (*release)(void *), void *object);

/* An arena for scratch space: free it early, or leave it to the parent. */
sb_status sb_arena_child(sb_arena *parent, sb_arena **child);

/* Releases everything, newest first. The arena can be used again. */
void sb_arena_free(sb_arena *arena);

/* Points `pointer` at `count` zeroed items, or returns from the calling function. */
#define SB_ALLOC(arena, pointer, count)                                                            \
  do {                                                                                             \
    (pointer) = sb_arena_allocate((arena), (size_t)(count), sizeof *(pointer));                    \
    if (!(pointer))                                                                                \
      return SB_NO_MEMORY;                                                                         \
  } while (0)

#endif
