/* A problem by its name or from its file. */
#ifndef SB_CORE_INPUT_PROBLEM_FILE_H
#define SB_CORE_INPUT_PROBLEM_FILE_H

#include "core/base/arena.h"
#include "core/problems/settings.h"

enum { SB_PROBLEM_FILE_LIMIT = 1 << 20 }; /* bytes */

typedef struct {
  const char *name; /* of a built-in case, or a path */
  bool is_path;
  double nu; /* replaces a viscosity that is a number, and multiplies one that varies; or NaN */
  sb_parameters parameters; /* in place of the problem's own values */
} sb_problem_choice;

/* Sets the problem, the viscosity and the form of `settings`. */
sb_status sb_problem_load(sb_arena *arena, const sb_problem_choice *choice, sb_settings *settings);

#endif
