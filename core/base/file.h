/* Files that appear whole or not at all. */
#ifndef SB_CORE_BASE_FILE_H
#define SB_CORE_BASE_FILE_H

#include "core/base/arena.h"

#include <stdio.h>

typedef struct {
  FILE *stream;
  char *path;
  char *temporary; /* NULL for a device or a pipe, which is written directly */
} sb_output;

/* Starts the file at a printf-style path. Freeing the arena before the commit discards it. */
sb_status sb_output_open(sb_arena *arena, sb_output **output, const char *path_format, ...)
    __attribute__((format(printf, 3, 4)));

/* Reports any write that failed; otherwise puts the file in place. */
sb_status sb_output_commit(sb_output *output);

/* Like mkdir -p. */
sb_status sb_make_directory(const char *path);

/* No error if there is no such file. */
sb_status sb_remove_file(const char *path);

/* Bytes with a terminating zero, which `size` does not count. */
typedef struct {
  char *data;
  size_t size;
} sb_bytes;

/* Reads to the end, or fails with SB_TOO_LARGE past `limit`. `name` is for messages. */
sb_status sb_read_descriptor(sb_arena *arena, int descriptor, const char *name, size_t limit,
                             sb_bytes *bytes);
sb_status sb_read_file(sb_arena *arena, const char *path, size_t limit, sb_bytes *bytes);

#endif
