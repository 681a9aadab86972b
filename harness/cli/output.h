/* Records on standard output, and in a folder. */
#ifndef SB_HARNESS_CLI_OUTPUT_H
#define SB_HARNESS_CLI_OUTPUT_H

#include "harness/cli/live_table.h"
#include "harness/cli/options.h"
#include "harness/jobs/job.h"

extern const option format_options[];

typedef struct {
  bool json;
  sb_format format;
  unsigned kind;
  const char *directory; /* or NULL */
  json_t *rows;
  live_table table;
  size_t expected, printed; /* rows */
  json_t *unseen;           /* the sets of fields that are expected, and that no row has shown */
} record_output;

/* Also creates the folder, so that a bad one is found before any work is done. */
sb_status read_output(const arguments *given, unsigned kind, record_output *output);

/* On standard error, unless it repeats the last one. */
void show_warning(const sb_record *record);

/* Announces a row, as far as it is known before its run. */
void output_expect(record_output *output, const sb_record *planned);

/* JSON goes out at once, a table from its first success, and a CSV once all its columns are known.
 * LaTeX, and a table that is fitted to a terminal, wait for output_finish(). Lists of numbers stay
 * out of standard output unless `with_lists`. */
sb_status output_record(record_output *output, const sb_record *record, bool with_lists);

/* Prints the rest of the table, and writes stem.json, stem.csv and stem.tex into the folder. */
sb_status output_finish(const record_output *output, const char *stem);

#endif
