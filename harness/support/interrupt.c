#include "harness/support/interrupt.h"

#include "core/base/process.h"
#include "core/base/types.h"

#include <errno.h>
#include <signal.h>

static volatile sig_atomic_t caught;

static void note_signal(int number) {
  const int error = errno;
  caught = number;
  sb_process_stop_all();
  errno = error;
}

/* A signal that is ignored, as under nohup, stays so. */
sb_status catch_interrupts(void) {
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
  const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  for (int i = 0; i < SB_COUNT(numbers); i++) {
    struct sigaction before;
    if (sigaction(numbers[i], NULL, &before) != 0 ||
        (before.sa_handler != SIG_IGN && sigaction(numbers[i], &action, NULL) != 0))
      return SB_FAIL(SB_IO_ERROR, "cannot catch signal %d", numbers[i]);
  }
  return SB_OK;
}

bool interrupted(void) {
  return caught != 0;
}

sb_status interruption(void) {
  return caught ? SB_FAIL(SB_INTERRUPTED, "interrupted; the finished runs are kept") : SB_OK;
}

void resume_interrupt(void) {
  if (caught && signal(caught, SIG_DFL) != SIG_ERR)
    (void)raise(caught);
}
