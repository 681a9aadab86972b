/* Lets a caller end a long computation, which asks between its steps. */
#ifndef SB_CORE_BASE_GUARD_H
#define SB_CORE_BASE_GUARD_H

#include "core/base/status.h"

typedef struct {
  sb_status (*ask)(void *context); /* or NULL. Its failure ends the computation */
  void *context;
} sb_guard;

/* For this thread. Returns the one before. */
sb_guard sb_set_guard(sb_guard guard);

sb_status sb_ask_guard(void);

#endif
