/* A problem by its name or from its file. */
#ifndef SB_CORE_INPUT_PROBLEM_FILE_H
#define SB_CORE_INPUT_PROBLEM_FILE_H

#include "core/base/arena.h"
#include "core/problems/settings.h"

enum { SB_PROBLEM_FILE_LIMIT = 1 << 20 }; /* bytes */

typedef struct {
  const char *name; /* of a built-in case, or a path */
  bool is_path;
  /* Each replaces a coefficient that is a number, and multiplies one that is an expression; or NaN.
   */
  double nu, reaction, density;
  sb_parameters parameters; /* in place of the problem's own values */
} sb_problem_choice;

/* With all its own values. */
static inline sb_problem_choice sb_choose_problem(const char *name, bool is_path) {
  return (sb_problem_choice){
      .name = name, .is_path = is_path, .nu = NAN, .reaction = NAN, .density = NAN};
}

/* Sets the problem, the coefficients and the form of `settings`. */
sb_status sb_problem_load(sb_arena *arena, const sb_problem_choice *choice, sb_settings *settings);

#endif
