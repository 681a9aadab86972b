#include "core/input/gzip.h"

#include <string.h>
#include <zlib.h>

enum { GZIP_WINDOW = 16 + MAX_WBITS };

static bool is_packed(const void *bytes, size_t size) {
  return size >= 2 && memcmp(bytes, "\x1F\x8B", 2) == 0;
}

static void release(void *stream) {
  (void)inflateEnd(stream);
}

/* A file may have several members, and zeros after the last. Returns zlib's status. */
static int inflate_members(z_stream *stream) {
  int status = inflate(stream, Z_FINISH);
  while (status == Z_STREAM_END && is_packed(stream->next_in, stream->avail_in)) {
    status = inflateReset(stream);
    if (status == Z_OK)
      status = inflate(stream, Z_FINISH);
  }
  if (status == Z_STREAM_END)
    for (uInt i = 0; i < stream->avail_in; i++)
      status = stream->next_in[i] == 0 ? status : Z_DATA_ERROR;
  return status;
}

sb_status sb_unpack(sb_arena *arena, const char *path, size_t limit, sb_bytes *bytes) {
  z_stream *stream = NULL;
  char *text = NULL;
  if (!is_packed(bytes->data, bytes->size))
    return SB_OK;
  SB_ALLOC(arena, stream, 1);
  SB_ALLOC(arena, text, limit + 1); /* only what is written takes memory */
  *stream = (z_stream){.next_in = (Bytef *)bytes->data,
                       .avail_in = (uInt)bytes->size,
                       .next_out = (Bytef *)text,
                       .avail_out = (uInt)limit + 1};
  if (inflateInit2(stream, GZIP_WINDOW) != Z_OK)
    return SB_FAIL(SB_NO_MEMORY, "zlib could not start");
  SB_TRY(sb_arena_defer(arena, release, stream));
  const int status = inflate_members(stream);
  if (stream->avail_out == 0)
    return SB_FAIL(SB_BAD_INPUT, "%s unpacks to more than the limit of %.3g MB", path,
                   (double)limit / 0x1p20);
  if (status == Z_MEM_ERROR)
    return SB_FAIL(SB_NO_MEMORY, "zlib ran out of memory");
  if (status != Z_STREAM_END)
    return SB_FAIL(SB_BAD_INPUT, "%s is a damaged gzip file: %s", path,
                   status == Z_BUF_ERROR ? "it is cut short"
                   : stream->msg         ? stream->msg
                                         : "something follows its end");
  *bytes = (sb_bytes){text, limit + 1 - stream->avail_out};
  return SB_OK;
}
