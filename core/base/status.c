#include "core/base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[SB_MESSAGE_SIZE];

void sb_set_error(const char *format, ...) {
  char text[SB_MESSAGE_SIZE] = "";
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  /* A message is one line, whatever text it quotes. */
  for (char *c = text; *c; c++)
    if ((unsigned char)*c < ' ')
      *c = ' ';
  memcpy(message, text, sizeof message);
}

void sb_warn(sb_warnings *warnings, const char *format, ...) {
  size_t used = strlen(warnings->text);
  if (used > 0 && used + 2 < sizeof warnings->text)
    used = (size_t)(stpcpy(warnings->text + used, "; ") - warnings->text);
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(warnings->text + used, sizeof warnings->text - used, format, arguments);
  va_end(arguments);
}

const char *sb_error_message(void) {
  return message;
}

const char *sb_status_name(sb_status status) {
  static const char *const names[SB_STATUS_COUNT] = {
      [SB_OK] = "ok",
      [SB_BAD_INPUT] = "bad input",
      [SB_TOO_LARGE] = "too large",
      [SB_NO_MEMORY] = "out of memory",
      [SB_NOT_COERCIVE] = "not coercive",
      [SB_NOT_DEFINITE] = "not definite",
      [SB_BREAKDOWN] = "breakdown",
      [SB_NOT_CONVERGED] = "not converged",
      [SB_LIBRARY_ERROR] = "library error",
      [SB_IO_ERROR] = "I/O error",
      [SB_CRASHED] = "crashed",
      [SB_TIME_LIMIT] = "time limit",
      [SB_INTERRUPTED] = "interrupted",
  };
  return names[status];
}
