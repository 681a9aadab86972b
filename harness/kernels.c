#include "harness/commands.h"
#include "harness/common_options.h"
#include "harness/worker.h"

static const option kernels_options[] = {{"json", NULL, "print one JSON object a line"}, {0}};

static sb_status time_kernels(const arguments *given) {
  static const sb_column columns[] = {{"case", NULL, SB_WORDS},
                                      {"degree", "k′"},
                                      {"elements", "n"},
                                      {"nnz_a"},
                                      {"calls"},
                                      {"assembly_seconds", "assembly s", SB_THREE_DIGITS},
                                      {"product_seconds", "products s", SB_THREE_DIGITS},
                                      {"ic0_seconds", "IC(0) solves s", SB_THREE_DIGITS},
                                      {"vectors_seconds", "vectors s", SB_THREE_DIGITS}};
  json_t *jobs = NULL;
  record_output output;
  SB_TRY(read_systems(given, "kernels", true, &jobs));
  SB_TRY(read_threads(given));
  SB_TRY(read_output(given, SB_SOLVE_RECORDS, &output));
  FOR_EACH (job, jobs) {
    json_t *record = run_job(job);
    SB_TRY(status_of(record));
    output_record(&output, record, false);
  }
  return output.json ? SB_OK
                     : sb_table_write(stdout, SB_PLAIN,
                                      &(sb_table){.columns = columns,
                                                  .column_count = SB_COUNT(columns),
                                                  .rows = output.records});
}

const command kernels_command = {
    .name = "kernels",
    .summary = "time the kernels that the paper's solvers share, one by one",
    .details = "Times the assembly, and `calls` each of the product with A, the IC(0) solves, and "
               "the vector\n"
               "operations of ten PCG steps. In a nightly suite it tells which kernel has changed.",
    .examples = "  stokesbench kernels -k 3 -n 64,128\n",
    .options = {system_options, kernels_options, thread_options},
    .run = time_kernels};
