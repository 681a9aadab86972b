/* What is wrong, or doubtful, in a run. */
#ifndef SB_HARNESS_TRACK_CHECK_H
#define SB_HARNESS_TRACK_CHECK_H

#include "harness/track/store.h"
#include "harness/track/verdict.h"
#include "plots/table.h"

/* Rows with `benchmark`, `what` (a phase or a field), `finding`, `before`, `now`, `change`,
 * `last_good`, `first_bad` and `fires`; `unjudged` marks times without a verdict. Those that fire
 * come first. */
sb_status check_run(const history *all, const json_t *run, json_t **findings);

int count_firing(json_t *findings);
sb_table findings_table(const json_t *findings);

/* One sentence on them all. It says "No regression" only if every time was judged. */
const char *findings_summary(json_t *findings, const char *subject);

/* Adds a row for a failure, and for each field that differs between two results of a benchmark. */
void compare_values(const json_t *before, const json_t *now, json_t *findings);

/* Adds a row for each phase that its pairs do not show to be steady, or one if there are none. */
sb_status compare_times(const time_rule *rule, const json_t *result, json_t *findings);

/* Adds the row that says that a benchmark's times were not judged. */
void leave_unjudged(const json_t *benchmark, const char *reason, json_t *findings);

#endif
