/* The figures of the reproduction. Each declares a script and a job for each panel; the fields of
 * the records reach the script as a_field, b_field and so on. */
#ifndef SB_HARNESS_PAPER_FIGURES_H
#define SB_HARNESS_PAPER_FIGURES_H

#include "harness/paper/plan.h"
#include "plots/figure.h"

typedef struct paper_figure paper_figure;
struct paper_figure {
  const char *name, *script, *caption;
  job_list (*panels)(const paper_figure *figure, bool quick);
  const char *problem;
  int degree;
};

/* In the paper's order, then NULL. */
const paper_figure *paper_figure_at(int position);

void plan_figure(plan *p, const paper_figure *declared);

/* SB_OK, or the failure of one of its runs. */
sb_status build_figure(const plan *p, const paper_figure *declared, const char *directory,
                       sb_figure *figure);

#endif
