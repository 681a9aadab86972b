/* A text file as people save it, turned into numbered lines of UTF-8. */
#ifndef SB_CORE_INPUT_SOURCE_H
#define SB_CORE_INPUT_SOURCE_H

#include "core/base/file.h"

typedef struct {
  const char *path;
  char **lines; /* without line ends, and trimmed */
  int count;
} sb_source;

/* Reads UTF-8 or UTF-16, with or without a byte-order mark, and any line ends. No-break spaces and
 * typographic minus signs become plain ones. Other bytes pass as they are. A gzip file is unpacked,
 * and the limit holds for what comes out too. */
sb_status sb_source_read(sb_arena *arena, const char *path, size_t limit, sb_source *source);

/* The same for bytes at hand; `path` is for messages. */
sb_status sb_source_decode(sb_arena *arena, const char *path, sb_bytes bytes, sb_source *source);

/* A finite number, whatever the locale. Fortran's 1D0 is one too, and an en dash is a minus. */
bool sb_read_real(const char *text, size_t length, double *value);

/* Fails with "path:line: cause". `line` counts from 0. */
#define SB_FAIL_AT(source, line, format, ...)                                                      \
  SB_FAIL(SB_BAD_INPUT, "%s:%d: " format, (source)->path, (line) + 1, __VA_ARGS__)

#endif
