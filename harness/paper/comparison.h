/* Each published figure beside ours, with a verdict. */
#ifndef SB_HARNESS_PAPER_COMPARISON_H
#define SB_HARNESS_PAPER_COMPARISON_H

#include "harness/paper/published.h"
#include "plots/table.h"

typedef enum { MATCH, EXPLAINED, TIMING, SKIPPED, MISMATCH, VERDICT_COUNT } verdict;

const char *verdict_name(verdict v);

typedef struct {
  json_t *rows; /* the published columns, then computed, verdict and note */
  int counts[VERDICT_COUNT];
} comparison;

/* `tables` has a key for each chosen name of the published `table` column. */
void plan_evidence(plan *p, const published_list *list, const json_t *tables);
comparison compare(const plan *p, const published_list *list, const json_t *tables);

sb_status save_comparison(const comparison *c, const char *path);

#endif
