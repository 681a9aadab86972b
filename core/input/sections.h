/* The expressions of a problem file: its parameters, and the sections that hold data. */
#ifndef SB_CORE_INPUT_SECTIONS_H
#define SB_CORE_INPUT_SECTIONS_H

#include "core/input/entries.h"
#include "core/input/user_problem.h"

enum { SB_MAX_PARAMETERS = 32, SB_MAX_PARAMETER_NAME = 32, SB_MAX_BOUNDARY_SECTIONS = 256 };

/* The NAME of [prefixNAME], or NULL for another section. */
const char *sb_name_after(const char *section, const char *prefix);

/* Refuses a key outside any section, and a section that no problem has. */
sb_status sb_check_heading(const sb_user_problem *user, const sb_entry *entry);

/* Each may use those before it. `chosen` replaces some values, and must name no others. */
sb_status sb_read_parameters(sb_arena *arena, sb_user_problem *user, const sb_entry *entries,
                             int count, sb_parameters chosen);

sb_status sb_read_expression(sb_arena *arena, const sb_user_problem *user, const sb_entry *entry,
                             sb_expression **expression);

/* An expression of the parameters alone. */
sb_status sb_read_constant(sb_arena *arena, const sb_user_problem *user, const sb_entry *entry,
                           double *value);

/* [force], [exact], [heat], [boundary] and each [boundary.NAME]. */
sb_status sb_read_sections(sb_arena *arena, sb_user_problem *user, const sb_entry *entries,
                           int count, int dim);

#define SB_FAIL_TWICE(user, entry, first_line)                                                     \
  SB_FAIL_AT(&(user)->source, (entry)->line, "%s is given twice, first on line %d", (entry)->key,  \
             (first_line) + 1)

#endif
