#include "core/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 1000, SUFFIX_SIZE = 40, FIRST_CAPACITY = 1 << 16 };

static sb_status cannot(const char *action, const char *path) {
  return SB_FAIL(SB_IO_ERROR, "cannot %s %s: %s", action, path, strerror(errno));
}

static void discard(void *object) {
  sb_output *output = object;
  if (output->stream)
    (void)fclose(output->stream);
  if (output->temporary)
    (void)unlink(output->temporary);
  output->stream = NULL;
  output->temporary = NULL;
}

static sb_status open_temporary(sb_arena *arena, sb_output *output) {
  const size_t size = strlen(output->path) + SUFFIX_SIZE;
  char *name = NULL;
  SB_ALLOC(arena, name, size);
  for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
    snprintf(name, size, "%s.%ld-%d.tmp", output->path, (long)getpid(), attempt);
    output->stream = fopen(name, "wxe");
    if (output->stream)
      output->temporary = name;
    if (output->stream || errno != EEXIST)
      break;
  }
  return SB_OK;
}

sb_status sb_output_open(sb_arena *arena, sb_output **output, const char *path_format, ...) {
  sb_output *o = NULL;
  SB_ALLOC(arena, o, 1);
  SB_ALLOC(arena, o->path, PATH_MAX);
  va_list arguments;
  va_start(arguments, path_format);
  const int length = vsnprintf(o->path, PATH_MAX, path_format, arguments);
  va_end(arguments);
  if (length < 0 || length >= PATH_MAX)
    return SB_FAIL(SB_IO_ERROR, "the path %.60s… is too long", o->path);
  /* A rename would replace a link or a device, not write to it. */
  char target[PATH_MAX];
  struct stat found;
  const bool exists = stat(o->path, &found) == 0;
  if (exists && !S_ISREG(found.st_mode))
    o->stream = fopen(o->path, "we");
  else {
    if (exists && realpath(o->path, target))
      memcpy(o->path, target, strlen(target) + 1);
    SB_TRY(open_temporary(arena, o));
  }
  if (!o->stream)
    return cannot("write", o->path);
  *output = o;
  return sb_arena_defer(arena, discard, o);
}

sb_status sb_output_commit(sb_output *output) {
  FILE *stream = output->stream;
  bool written =
      fflush(stream) == 0 && !ferror(stream) && (!output->temporary || fsync(fileno(stream)) == 0);
  if (written) {
    output->stream = NULL;
    written =
        fclose(stream) == 0 && (!output->temporary || rename(output->temporary, output->path) == 0);
  }
  const sb_status status = written ? SB_OK : cannot("write", output->path);
  if (written)
    output->temporary = NULL;
  discard(output);
  return status;
}

sb_status sb_make_directory(const char *path) {
  char partial[PATH_MAX];
  const size_t length = strlen(path);
  if (length >= sizeof partial)
    return SB_FAIL(SB_IO_ERROR, "the path %.60s… is too long", path);
  for (size_t end = 1; end <= length; end++) {
    if (path[end] != '/' && path[end] != '\0')
      continue;
    memcpy(partial, path, end);
    partial[end] = '\0';
    if (mkdir(partial, 0777) != 0 && errno != EEXIST)
      return cannot("create the folder", partial);
  }
  struct stat found;
  if (stat(path, &found) != 0 || !S_ISDIR(found.st_mode))
    return SB_FAIL(SB_IO_ERROR, "%s is not a folder", path);
  return SB_OK;
}

sb_status sb_remove_file(const char *path) {
  return unlink(path) == 0 || errno == ENOENT ? SB_OK : cannot("remove", path);
}

sb_status sb_read_descriptor(sb_arena *arena, int descriptor, const char *name, size_t limit,
                             sb_bytes *bytes) {
  size_t capacity = 0;
  *bytes = (sb_bytes){0};
  for (;;) {
    if (bytes->size == capacity) {
      char *larger = NULL;
      capacity = SB_MAX(4 * capacity, FIRST_CAPACITY);
      SB_ALLOC(arena, larger, capacity + 1);
      if (bytes->data)
        memcpy(larger, bytes->data, bytes->size);
      bytes->data = larger;
    }
    const ssize_t count =
        read(descriptor, bytes->data + bytes->size, SB_MIN(capacity - bytes->size, limit));
    if (count == 0)
      return SB_OK;
    if (count < 0 && errno != EINTR)
      return cannot("read", name);
    bytes->size += (size_t)SB_MAX(count, 0);
    if (bytes->size > limit)
      return SB_FAIL(SB_TOO_LARGE, "%s is larger than the limit of %.3g MB", name,
                     (double)limit / 0x1p20);
  }
}

sb_status sb_read_file(sb_arena *arena, const char *path, size_t limit, sb_bytes *bytes) {
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return cannot("read", path);
  const sb_status status = sb_read_descriptor(arena, descriptor, path, limit, bytes);
  (void)close(descriptor);
  return status;
}
