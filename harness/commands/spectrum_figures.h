/* The figures of one sweep. */
#ifndef SB_HARNESS_COMMANDS_SPECTRUM_FIGURES_H
#define SB_HARNESS_COMMANDS_SPECTRUM_FIGURES_H

#include "harness/jobs/worker.h"

/* `suffix` tells the sweeps of one command apart in the file names. */
sb_status draw_sweep(const char *directory, const char *suffix, const job *j,
                     const record_list *sweep);

#endif
