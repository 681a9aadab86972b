/* A `where` selects whole sides, by their midpoints. */
#ifndef SB_CORE_INPUT_WHERE_H
#define SB_CORE_INPUT_WHERE_H

#include "core/input/user_problem.h"

bool sb_where_selects(const sb_user_problem *user, const sb_section *section, const sb_shape *shape,
                      int side);

/* Once the sides have their sections: warns if it seems meant for a part of a side. */
void sb_check_where(sb_user_problem *user, const sb_section *section);

#endif
