#include "core/base/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20, MAPPED_BYTES = 2 * HUGE_PAGE };

struct sb_arena_entry {
  struct sb_arena_entry *older;
  void (*release)(void *); /* NULL for a mapping */
  void *object;
  size_t mapped_bytes;
};

static void release_entry(const struct sb_arena_entry *entry) {
  if (entry->release)
    entry->release(entry->object);
  else
    (void)munmap(entry->object, entry->mapped_bytes);
}

static sb_status adopt(sb_arena *arena, struct sb_arena_entry entry) {
  struct sb_arena_entry *stored = malloc(sizeof *stored);
  if (!stored) {
    release_entry(&entry);
    return SB_FAIL(SB_NO_MEMORY, "out of memory");
  }
  entry.older = arena->newest;
  *stored = entry;
  arena->newest = stored;
  return SB_OK;
}

/* Large arrays come zeroed from the kernel, on huge pages where it has them. Only an aligned range
 * gets one, so the ends of an unaligned mapping would fault page by page, by the luck of its
 * address.
 */
static struct sb_arena_entry map_pages(size_t bytes) {
  const size_t whole = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
  char *pages =
      mmap(NULL, whole + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED)
    return (struct sb_arena_entry){0};
  const size_t before = -(uintptr_t)pages % HUGE_PAGE;
  if (before)
    (void)munmap(pages, before);
  (void)munmap(pages + before + whole, HUGE_PAGE - before);
#ifdef MADV_HUGEPAGE
  (void)madvise(pages + before, whole, MADV_HUGEPAGE);
#endif
  return (struct sb_arena_entry){.object = pages + before, .mapped_bytes = whole};
}

void *sb_arena_allocate(sb_arena *arena, size_t count, size_t size) {
  struct sb_arena_entry entry = {0};
  if (count <= PTRDIFF_MAX / size) {
    const size_t bytes = SB_MAX(count * size, 1);
    if (bytes >= MAPPED_BYTES)
      entry = map_pages(bytes);
    else if (posix_memalign(&entry.object, ALIGNMENT, bytes) == 0) {
      memset(entry.object, 0, bytes);
      entry.release = free;
    }
  }
  if (!entry.object) {
    sb_set_error("out of memory: cannot allocate %.3g MB", (double)count * (double)size / 1e6);
    return NULL;
  }
  return adopt(arena, entry) == SB_OK ? entry.object : NULL;
}

sb_status sb_arena_defer(sb_arena *arena, void (*release)(void *), void *object) {
  return adopt(arena, (struct sb_arena_entry){.release = release, .object = object});
}

static void release_child(void *child) {
  sb_arena_free(child);
}

sb_status sb_arena_child(sb_arena *parent, sb_arena **child) {
  SB_ALLOC(parent, *child, 1);
  return sb_arena_defer(parent, release_child, *child);
}

void sb_arena_free(sb_arena *arena) {
  while (arena->newest) {
    struct sb_arena_entry *entry = arena->newest;
    arena->newest = entry->older;
    release_entry(entry);
    free(entry);
  }
}
