/* The options that several commands share. */
#ifndef SB_HARNESS_COMMON_OPTIONS_H
#define SB_HARNESS_COMMON_OPTIONS_H

#include "harness/values.h"
#include "library/records.h"

extern const option system_options[], format_options[], thread_options[];

extern const value_rule tolerance_rule, penalty_rule, iteration_rule;

/* A job for each combination of case, degree, mesh, viscosity and, if asked, penalty. */
sb_status read_systems(const arguments *given, const char *task, bool with_penalties,
                       json_t **jobs);

/* Fixes the thread budget of this process's workers. */
sb_status read_threads(const arguments *given);

typedef struct {
  bool json;
  sb_format format;
  sb_record_kind kind;
  const char *directory; /* or NULL */
  json_t *records;
} record_output;

/* Also creates the folder, so that a bad one is found before any work is done. */
sb_status read_output(const arguments *given, sb_record_kind kind, record_output *output);

/* On standard error, unless it repeats the last one. */
void show_warning(const json_t *record);

/* JSON goes out at once; tables wait for output_finish(). Lists stay out of standard output unless
 * `with_lists`. */
void output_record(record_output *output, json_t *record, bool with_lists);

/* Prints the table, and writes stem.json, stem.csv and stem.tex into the folder. */
sb_status output_finish(const record_output *output, const char *stem);

/* "cavity k=2 n=16 ideal" */
const char *describe_job(const json_t *job);

/* "-cavity-k2-n16", for file names, or nothing if the job is the only one. */
const char *job_suffix(const json_t *jobs, const json_t *job);

#endif
