#include "harness/support/words.h"

#include "core/base/hash.h"
#include "plots/text.h"

#include <math.h>
#include <stdarg.h>

static char *format_list(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));
static char *format_list(const char *format, va_list arguments) {
  char *text = NULL;
  return owned(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *text_of(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = format_list(format, arguments);
  va_end(arguments);
  return text;
}

const char *joined(const char *list, const char *separator, const char *item) {
  return text_of("%s%s%s", list, *list ? separator : "", item);
}

bool same_text(const char *text, const char *other) {
  return text && strcmp(text, other) == 0;
}

void say(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  sb_write_text(stderr, SB_PLAIN, format_list(format, arguments));
  va_end(arguments);
  fputc('\n', stderr);
}

const char *duration_text(double seconds) {
  const long whole = lround(seconds);
  return whole < 60 ? text_of("%ld s", whole) : text_of("%ld min %02ld s", whole / 60, whole % 60);
}

const char *hash_text(const char *bytes, size_t size) {
  return text_of("%016llx", (unsigned long long)sb_hash(SB_HASH_START, bytes, size));
}
