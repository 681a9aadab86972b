/* The commands. Each is defined in the file that does its work. */
#ifndef SB_HARNESS_COMMANDS_H
#define SB_HARNESS_COMMANDS_H

#include "harness/options.h"

extern const command solve_command, reproduce_command;

#endif
