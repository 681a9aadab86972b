/* What a survey's runs show. */
#ifndef SB_LIBRARY_SURVEY_VERDICTS_H
#define SB_LIBRARY_SURVEY_VERDICTS_H

#include "library/survey/growth.h"
#include "library/survey/plan.h"
#include "plots/json_builder.h"

/* A solution differs if it is further than this from the others. */
#define SB_AGREEMENT 1e-4

/* Marks the solutions of a system that differ from the one that is nearest to all. */
void sb_compare_solutions(const sb_survey_plan *plan, int system);

/* The outer steps, or all the steps of an inner iteration on the velocity. */
double sb_trial_count(const sb_trial *trial);

/* The count, or why there is none. */
const char *sb_trial_text(sb_json_builder *builder, const sb_trial *trial);

/* From the best to the worst. */
typedef enum {
  SB_DOES_NOT_APPLY,
  SB_ROBUST,
  SB_INCONCLUSIVE,
  SB_GROWS,
  SB_DISAGREES,
  SB_FAILS,
  SB_VERDICT_KINDS
} sb_verdict_kind;

typedef struct {
  sb_verdict_kind kind;
  double exponent;
  const char *text;
} sb_verdict;

sb_verdict sb_judge_series(sb_json_builder *builder, const sb_survey_plan *plan,
                           const sb_series *series, size_t solver);

#endif
