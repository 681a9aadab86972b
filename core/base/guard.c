#include "core/base/guard.h"

static _Thread_local sb_guard current;

sb_guard sb_set_guard(sb_guard guard) {
  const sb_guard before = current;
  current = guard;
  return before;
}

sb_status sb_ask_guard(void) {
  return current.ask ? current.ask(current.context) : SB_OK;
}
