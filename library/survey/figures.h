/* A survey's figures, each added to its report. */
#ifndef SB_LIBRARY_SURVEY_FIGURES_H
#define SB_LIBRARY_SURVEY_FIGURES_H

#include "library/survey/ranking.h"
#include "plots/document.h"

typedef struct {
  sb_json_builder builder;
  const sb_survey_plan *plan;
  const char *directory;
  sb_document page;
  const char *undrawn; /* why a figure is missing */
} sb_survey_report;

sb_status sb_draw_profile(sb_survey_report *r);
sb_status sb_draw_times(sb_survey_report *r, const sb_series *series, int number);

/* A panel for each of these series, which are given by their places in the plan. Unless `taken` is
 * NULL, it leaves out the solvers that refuse that series. */
sb_status sb_draw_iterations(sb_survey_report *r, const int *series, int count,
                             const sb_series *taken, const char *name);

#endif
