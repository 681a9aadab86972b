/* The section [heat] of a problem file, and the temperatures of its sides. */
#ifndef SB_CORE_INPUT_USER_HEAT_H
#define SB_CORE_INPUT_USER_HEAT_H

#include "core/input/user_problem.h"

/* Sets the problem's heat, if the file has that section, once the sides have theirs. Refuses
 * conditions that leave the temperature free. */
sb_status sb_finish_heat(sb_user_problem *user);

#endif
