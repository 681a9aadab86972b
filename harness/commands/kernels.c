#include "harness/cli/job_options.h"
#include "harness/cli/output.h"
#include "harness/commands/commands.h"
#include "harness/jobs/worker.h"
#include "harness/support/interrupt.h"

static const option kernels_options[] = {{"json", NULL, "print one JSON object a line"}, {0}};

static sb_status write_rows(FILE *out, sb_format format, unsigned kind, const json_t *rows) {
  static const char *const fields[] = {
      "case",           "degree",           "elements",        "nnz_a",
      "calls",          "assembly_seconds", "product_seconds", "ic0_seconds",
      "vectors_seconds"};
  sb_column columns[SB_COUNT(fields)];
  (void)kind;
  for (int i = 0; i < SB_COUNT(fields); i++)
    columns[i] = sb_record_column(fields[i]);
  const sb_table table = {.columns = columns, .column_count = SB_COUNT(columns), .rows = rows};
  return json_array_size(rows) ? sb_table_write(out, format, &table) : SB_OK;
}

static sb_status time_kernels(const arguments *given) {
  const int64_t many_entries = 99999999;
  job_list jobs;
  record_output output;
  SB_TRY(read_jobs(given, KERNELS_TASK, &jobs));
  SB_TRY(read_threads(given));
  SB_TRY(read_output(given, SB_ANY_RUN, &output));
  output.table.write = write_rows;
  for (size_t i = 0; i < jobs.count; i++) {
    sb_record *planned = record_for(&jobs.at[i]);
    planned->nnz_a = many_entries;
    output_expect(&output, planned);
  }
  SB_TRY(catch_interrupts());
  const sb_record *record = NULL;
  for (size_t i = 0; i < jobs.count; i++) {
    record = run_job(&jobs.at[i]);
    if (record->status != SB_OK)
      break;
    SB_TRY(output_record(&output, record, false));
  }
  SB_TRY(output_finish(&output, "kernels"));
  return sb_record_status(record);
}

const command kernels_command = {
    .name = "kernels",
    .summary = "time the kernels that the paper's solvers share, one by one",
    .details = "Times the assembly, and `calls` each of the product with A, the IC(0) solves, and "
               "the vector\n"
               "operations of ten PCG steps. In a nightly suite it tells which kernel has changed.",
    .examples = "  stokesbench kernels -k 3 -n 64,128\n",
    .keys = (const char *const[]){SYSTEM_KEYS, "cpen", NULL},
    .options = {kernels_options, thread_options},
    .run = time_kernels};
