/* Every call that can fail returns a status and leaves a message that names the cause. */
#ifndef SB_CORE_BASE_STATUS_H
#define SB_CORE_BASE_STATUS_H

typedef enum {
  SB_OK = 0,
  SB_BAD_INPUT,
  SB_TOO_LARGE, /* beyond an index type */
  SB_NO_MEMORY,
  SB_NOT_COERCIVE,
  SB_NOT_DEFINITE,
  SB_BREAKDOWN,
  SB_NOT_CONVERGED,
  SB_LIBRARY_ERROR,
  SB_IO_ERROR,
  SB_CRASHED,
  SB_TIME_LIMIT,
  SB_INTERRUPTED,
  SB_STATUS_COUNT
} sb_status;

enum { SB_MESSAGE_SIZE = 1024 };

/* Sets this thread's message. An argument may be the previous message. */
void sb_set_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The message of this thread's last failure. */
const char *sb_error_message(void);

/* A few words that fit in a table cell. */
const char *sb_status_name(sb_status status);

/* What the user should know of a run that goes on all the same. Start from {0}. */
typedef struct {
  char text[SB_MESSAGE_SIZE];
} sb_warnings;

void sb_warn(sb_warnings *warnings, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define SB_FAIL(status, ...) (sb_set_error(__VA_ARGS__), (status))

#define SB_TRY(call)                                                                               \
  do {                                                                                             \
    const sb_status sb_tried = (call);                                                             \
    if (sb_tried != SB_OK)                                                                         \
      return sb_tried;                                                                             \
  } while (0)

#endif
