#include "core/base/file.h"
#include "harness/commands.h"
#include "harness/common_options.h"
#include "harness/worker.h"

static const option export_options[] = {
    {"out", "DIR", "where to write; several systems get a folder each"}, {0}};

static sb_status export_systems(const arguments *given) {
  json_t *jobs = NULL;
  const char *directory = option_value(given, "out");
  SB_TRY(read_threads(given));
  SB_TRY(read_systems(given, "export", true, &jobs));
  if (!directory)
    return SB_FAIL(SB_BAD_INPUT, "export needs --out DIR");
  FOR_EACH (job, jobs) {
    const char *suffix = job_suffix(jobs, job);
    const char *folder = *suffix ? text_of("%s/%s", directory, suffix + 1) : directory;
    SB_TRY(sb_make_directory(folder));
    put_path(job, "directory", folder);
    const json_t *record = run_job(job);
    show_warning(record);
    SB_TRY(status_of(record));
    printf("%s: A.mtx B.mtx Q.mtx f.mtx g.mtx, n_u = %.0f, n_p = %.0f\n", folder,
           sb_number(record, "n_u"), sb_number(record, "n_p"));
  }
  return SB_OK;
}

const command export_command = {
    .name = "export",
    .summary = "write the blocks of a system in Matrix Market form",
    .details = "Writes A, B, Q, f and g of the system [A B'; B 0] [u; p] = [f; g].",
    .examples = "  stokesbench export --case annulus -k 3 -n 32 --out annulus\n",
    .options = {system_options, export_options, thread_options},
    .run = export_systems};
