/* report.html and report.tex. */
#ifndef SB_HARNESS_PAPER_REPORT_H
#define SB_HARNESS_PAPER_REPORT_H

#include "harness/paper/comparison.h"

typedef struct {
  const char *directory;
  const plan *runs;
  const json_t *chosen;  /* a key for each table and figure that was asked for */
  const json_t *undrawn; /* by figure, why it has no picture */
  comparison verdicts;
  int failures;
} reproduction;

sb_status write_reports(const reproduction *r);

/* "412 match, 57 explained, …" */
const char *verdict_summary(const comparison *c);

/* "Of the matches, …" */
const char *match_summary(const comparison *c);

#endif
