/* Ctrl-C, SIGTERM and SIGHUP end the run in progress. The command then writes what has finished,
 * and only then does the signal end the program. */
#ifndef SB_HARNESS_SUPPORT_INTERRUPT_H
#define SB_HARNESS_SUPPORT_INTERRUPT_H

#include "core/base/status.h"

#include <stdbool.h>

/* For a command that holds finished runs which are not yet written. */
sb_status catch_interrupts(void);

bool interrupted(void);

/* SB_INTERRUPTED after a signal, and otherwise SB_OK. */
sb_status interruption(void);

/* Ends the program by the signal, if there was one, so that a shell's loop ends too. */
void resume_interrupt(void);

#endif
