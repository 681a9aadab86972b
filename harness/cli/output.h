/* Records on standard output, and in a folder. */
#ifndef SB_HARNESS_CLI_OUTPUT_H
#define SB_HARNESS_CLI_OUTPUT_H

#include "harness/cli/options.h"
#include "harness/jobs/job.h"

extern const option format_options[];

typedef struct {
  bool json;
  sb_format format;
  unsigned kind;
  const char *directory; /* or NULL */
  json_t *rows;
} record_output;

/* Also creates the folder, so that a bad one is found before any work is done. */
sb_status read_output(const arguments *given, unsigned kind, record_output *output);

/* On standard error, unless it repeats the last one. */
void show_warning(const sb_record *record);

/* JSON goes out at once; tables wait for output_finish(). Lists of numbers stay out of standard
 * output unless `with_lists`. */
void output_record(record_output *output, const sb_record *record, bool with_lists);

/* Prints the table, and writes stem.json, stem.csv and stem.tex into the folder. */
sb_status output_finish(const record_output *output, const char *stem);

#endif
