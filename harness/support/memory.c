#include "harness/support/memory.h"

#include <stdio.h>
#include <stdlib.h>

static sb_arena arena;

void *required(void *pointer) {
  if (!pointer) {
    fputs("stokesbench: out of memory\n", stderr);
    exit(EXIT_FAILURE);
  }
  return pointer;
}

void require_memory(sb_status status) {
  (void)required(status == SB_OK ? &arena : NULL);
}

static void *allocate(size_t size) {
  return required(malloc(SB_MAX(size, 1)));
}

void memory_start(void) {
  json_set_alloc_funcs(allocate, free);
}

sb_arena *program_arena(void) {
  return &arena;
}

void *allocated(size_t count, size_t size) {
  return required(sb_arena_allocate(&arena, count, size));
}

void *owned(void *pointer) {
  require_memory(sb_arena_defer(&arena, free, required(pointer)));
  return pointer;
}

json_t *kept(json_t *value) {
  require_memory(sb_json_adopt(&arena, value));
  return value;
}
