/* A survey's rows: its runs, its verdicts and the ranking of its solvers. */
#ifndef SB_LIBRARY_SURVEY_RANKING_H
#define SB_LIBRARY_SURVEY_RANKING_H

#include "library/survey/verdicts.h"

/* The time over the least on that system; infinite if it was not solved. */
double sb_time_ratio(const sb_survey_plan *plan, int system, size_t solver);

sb_status sb_tabulate_survey(sb_arena *arena, const sb_survey_plan *plan, sb_survey_result *result);

#endif
