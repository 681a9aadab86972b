/* Each published figure beside ours, with a verdict. */
#ifndef SB_HARNESS_PAPER_COMPARISON_H
#define SB_HARNESS_PAPER_COMPARISON_H

#include "harness/paper/published.h"
#include "harness/paper/tables.h"
#include "plots/table.h"

typedef enum { MATCH, EXPLAINED, TIMING, SKIPPED, MISMATCH, UNEXPLAINED, VERDICT_COUNT } verdict;

const char *verdict_name(verdict v);

typedef struct {
  /* The published columns, then computed, verdict, note, agreement and reference. A value that the
   * paper does not have gets a row only if it is a mismatch. */
  json_t *rows;
  json_t *values; /* every computed value but the times, in the published columns */
  json_t *judged; /* the cells that have a row */
  int counts[VERDICT_COUNT];
  int published, to_all_digits; /* of the rows, and of the matches */
} comparison;

/* `tables` has a key for each chosen name of the published `table` column. */
void plan_evidence(plan *p, const published_list *list, const json_t *tables);
comparison compare(const plan *p, const published_list *list, const json_t *tables,
                   const json_t *reference);

/* Adds a table's values, and judges those that no published figure has stood for. */
void compare_further(const plan *p, const paper_table *declared, const json_t *reference,
                     comparison *c);

/* Writes comparison.csv and values.csv. */
sb_status save_comparison(const comparison *c, const char *directory);

#endif
