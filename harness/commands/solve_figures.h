/* The figures of the solve command. */
#ifndef SB_HARNESS_COMMANDS_SOLVE_FIGURES_H
#define SB_HARNESS_COMMANDS_SOLVE_FIGURES_H

#include "harness/jobs/worker.h"

sb_status draw_histories(const char *directory, const record_list *records);

#endif
