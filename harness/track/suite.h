/* A suite: one benchmark a line, as a name and then a solve, spectrum or kernels command. */
#ifndef SB_HARNESS_TRACK_SUITE_H
#define SB_HARNESS_TRACK_SUITE_H

#include "harness/support/rows.h"

/* `path` NULL reads the built-in suite. Each benchmark has `name`, `command` (its words) and
 * `origin` (file and line). */
sb_status read_suite(const char *path, json_t **benchmarks);

/* Runs a benchmark once with `program`. The sample has `seconds` by phase and `values` by field, or
 * else a `failure`. `refused` says that the program took the command for bad usage. */
sb_status take_sample(const char *program, const json_t *benchmark, json_t **sample);

const char *command_text(const json_t *benchmark);

#endif
