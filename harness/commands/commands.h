/* The commands. Each is defined in the file that does its work. */
#ifndef SB_HARNESS_COMMANDS_COMMANDS_H
#define SB_HARNESS_COMMANDS_COMMANDS_H

#include "harness/cli/options.h"

extern const command solve_command, spectrum_command, bench_command, kernels_command, track_command,
    export_command, solvers_command, survey_command, reproduce_command, scaling_command;

/* In roff. The list ends with NULL. */
void print_manual(const command *const *commands);

#endif
