/* The actions of the track command. */
#ifndef SB_HARNESS_TRACK_TRACK_H
#define SB_HARNESS_TRACK_TRACK_H

#include "harness/options.h"
#include "harness/track/store.h"

typedef struct {
  const arguments *given;
  const char *store, *machine_name;
} tracking;

typedef sb_status track_action(const tracking *t);

track_action track_run, track_report, track_compare;

/* Prints the findings and a summary. A failure if any of them fires. */
sb_status print_findings(json_t *findings, const char *subject);

/* The rounds that --repeat asks for. */
sb_status read_rounds(const tracking *t, int otherwise, int *rounds);

#endif
