/* The boundaries and the probes of the command `solve`: their options and their tables. */
#ifndef SB_HARNESS_COMMANDS_MEASUREMENTS_H
#define SB_HARNESS_COMMANDS_MEASUREMENTS_H

#include "harness/cli/output.h"
#include "harness/jobs/worker.h"

extern const option measurement_options[];

/* Gives every job the points, and refuses one that is outside its domain. */
sb_status read_probes(const arguments *given, const job_list *jobs);

/* Into the output's folder, and under a table that is for people to read. */
sb_status write_measurements(const arguments *given, const record_output *output,
                             const record_list *records);

#endif
