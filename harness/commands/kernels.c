#include "harness/cli/interrupt.h"
#include "harness/cli/job_options.h"
#include "harness/cli/output.h"
#include "harness/commands/commands.h"
#include "harness/jobs/worker.h"

static const option kernels_options[] = {{"json", NULL, "print one JSON object a line"}, {0}};

static sb_status time_kernels(const arguments *given) {
  static const char *const fields[] = {
      "case",           "degree",           "elements",        "nnz_a",
      "calls",          "assembly_seconds", "product_seconds", "ic0_seconds",
      "vectors_seconds"};
  sb_column columns[SB_COUNT(fields)];
  job_list jobs;
  record_output output;
  for (int i = 0; i < SB_COUNT(fields); i++)
    columns[i] = sb_record_column(fields[i]);
  SB_TRY(read_jobs(given, KERNELS_TASK, &jobs));
  SB_TRY(read_threads(given));
  SB_TRY(read_output(given, SB_ANY_RUN, &output));
  SB_TRY(catch_interrupts());
  const sb_record *record = NULL;
  for (size_t i = 0; i < jobs.count && (record = run_job(&jobs.at[i]))->status == SB_OK; i++)
    output_record(&output, record, false);
  const sb_table table = {
      .columns = columns, .column_count = SB_COUNT(columns), .rows = output.rows};
  if (!output.json && json_array_size(output.rows))
    SB_TRY(sb_table_write(stdout, SB_PLAIN, &table));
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
