/* What is wrong, or doubtful, in a run. */
#ifndef SB_HARNESS_TRACK_CHECK_H
#define SB_HARNESS_TRACK_CHECK_H

#include "harness/track/store.h"
#include "plots/table.h"

/* Rows with `benchmark`, `what` (a phase or a field), `finding`, `before`, `now`, `change`,
 * `last_good`, `first_bad` and `fires`. Those that fire come first. */
sb_status check_run(const history *all, const json_t *run, json_t **findings);

int count_firing(json_t *findings);
sb_table findings_table(const json_t *findings);

/* Adds a row for each field that differs between two results of a benchmark, and returns how many.
 */
int compare_values(const json_t *before, const json_t *now, json_t *findings);

#endif
