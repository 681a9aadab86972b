/* The actions of the track command. */
#ifndef SB_HARNESS_TRACK_TRACK_H
#define SB_HARNESS_TRACK_TRACK_H

#include "harness/cli/values.h"
#include "harness/track/pairs.h"
#include "harness/track/programs.h"
#include "harness/track/store.h"

typedef struct {
  const arguments *given;
  const char *store, *machine_name;
} tracking;

typedef sb_status track_action(const tracking *t);

track_action track_run, track_report, track_compare, track_bisect;

extern const value_rule threshold_rule; /* in per cent */

/* Prints the findings and a summary. A failure if any of them fires. */
sb_status print_findings(json_t *findings, const char *subject);

/* What --repeat and --budget ask for. The program is left to the caller. */
sb_status read_schedule(const tracking *t, time_rule rule, schedule *plan);

/* What --programs and --source ask for. */
sb_status read_shelf(const tracking *t, program_shelf *shelf);

/* This machine's. Without --machine, and with none of its own, anyone's. NULL if there is none. */
const json_t *newest_run(const tracking *t, const history *all);

/* Measures `plan->program` against another on copies of the benchmarks. The findings are those of
 * check.h. */
sb_status compare_programs(const schedule *plan, const char *baseline, json_t *benchmarks,
                           json_t **results, json_t **findings);

#endif
