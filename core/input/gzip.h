/* Files that gzip has packed, by zlib. */
#ifndef SB_CORE_INPUT_GZIP_H
#define SB_CORE_INPUT_GZIP_H

#include "core/base/file.h"

/* Replaces the bytes by what they hold, if they begin as gzip's. `path` is for messages. */
sb_status sb_unpack(sb_arena *arena, const char *path, size_t limit, sb_bytes *bytes);

#endif
