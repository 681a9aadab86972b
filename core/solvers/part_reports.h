/* What the parts of a solver took, put into a report. */
#ifndef SB_CORE_SOLVERS_PART_REPORTS_H
#define SB_CORE_SOLVERS_PART_REPORTS_H

#include "core/solvers/run.h"

/* Adds one solver's counts and times to those of earlier ones of the same recipe. */
sb_status sb_add_part_reports(sb_arena *arena, const sb_part *solver, sb_report *report);

/* Once the report has its iterations and times: those of the solver itself, and the inner means. */
void sb_finish_part_reports(sb_report *report);

#endif
