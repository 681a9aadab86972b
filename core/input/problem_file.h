/* A problem file: geometry, viscosity, form, force, wall velocity and exact solution. */
#ifndef SB_CORE_INPUT_PROBLEM_FILE_H
#define SB_CORE_INPUT_PROBLEM_FILE_H

#include "core/assembly/discretization.h"

enum { SB_PROBLEM_FILE_LIMIT = 1 << 20 }; /* bytes */

/* Sets the problem, the viscosity and the form of `settings`. `nu` overrides the file's viscosity,
 * unless it is NaN. */
sb_status sb_problem_file_read(sb_arena *arena, const char *path, double nu, sb_settings *settings);

#endif
