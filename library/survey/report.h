/* A survey's files: report.html, the tables in LaTeX and CSV, and the figures with their gnuplot
 * sources. */
#ifndef SB_LIBRARY_SURVEY_REPORT_H
#define SB_LIBRARY_SURVEY_REPORT_H

#include "library/survey/ranking.h"

sb_status sb_write_survey(sb_arena *arena, const sb_survey_plan *plan,
                          const sb_survey_result *result, json_t *machine);

#endif
