#include "core/base/file.h"
#include "harness/cli/job_options.h"
#include "harness/cli/output.h"
#include "harness/commands/commands.h"
#include "harness/jobs/worker.h"

static const option export_options[] = {
    {"out", "DIR", "where to write; several systems get a folder each"}, {0}};

static sb_status export_systems(const arguments *given) {
  job_list jobs;
  const char *directory = option_value(given, "out");
  SB_TRY(read_threads(given));
  SB_TRY(read_jobs(given, EXPORT_TASK, &jobs));
  if (!directory)
    return SB_FAIL(SB_BAD_INPUT, "export needs --out DIR");
  for (job *j = jobs.at; j < jobs.at + jobs.count; j++) {
    const char *suffix = job_suffix(&jobs, j);
    j->directory = *suffix ? text_of("%s/%s", directory, suffix + 1) : directory;
    SB_TRY(sb_make_directory(j->directory));
    const sb_record *record = run_job(j);
    show_warning(record);
    SB_TRY(sb_record_status(record));
    printf("%s: A.mtx B.mtx Q.mtx f.mtx g.mtx, n_u = %d, n_p = %d\n", j->directory,
           (int)record->n_u, (int)record->n_p);
  }
  return SB_OK;
}

const command export_command = {
    .name = "export",
    .summary = "write the blocks of a system in Matrix Market form",
    .details = "Writes A, B, Q, f and g of the system [A B'; B 0] [u; p] = [f; g].",
    .examples = "  stokesbench export --case annulus -k 3 -n 32 --out annulus\n",
    .keys = (const char *const[]){SYSTEM_KEYS, "cpen", NULL},
    .options = {export_options, thread_options},
    .run = export_systems};
