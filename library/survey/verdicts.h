/* What a survey's runs show. */
#ifndef SB_LIBRARY_SURVEY_VERDICTS_H
#define SB_LIBRARY_SURVEY_VERDICTS_H

#include "library/survey/plan.h"
#include "plots/json_builder.h"

/* A count is robust if from the second value on it grows by no more than either. */
#define SB_ROBUST_GROWTH 0.3
#define SB_ROBUST_STEPS 3
/* A solution differs if it is further than this from the others. */
#define SB_AGREEMENT 1e-4

/* Marks the solutions of a system that differ from the one that is nearest to all. */
void sb_compare_solutions(const sb_survey_plan *plan, int system);

/* The outer steps, or all the steps of an inner iteration on the velocity. */
double sb_trial_count(const sb_trial *trial);

/* The count, or why there is none. */
const char *sb_trial_text(sb_json_builder *builder, const sb_trial *trial);

typedef struct {
  sb_outcome outcome; /* the worst; SB_REFUSED if the solver takes no system of the series */
  bool robust;
  double exponent;
  const char *text;
} sb_verdict;

sb_verdict sb_judge_series(sb_json_builder *builder, const sb_survey_plan *plan,
                           const sb_series *series, size_t solver);

/* The time over the least on that system; infinite if it was not solved. */
double sb_time_ratio(const sb_survey_plan *plan, int system, size_t solver);

/* Sets the result's rows. */
sb_status sb_tabulate_survey(sb_arena *arena, const sb_survey_plan *plan, sb_survey_result *result);

#endif
