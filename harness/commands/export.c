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
  const char *solver = jobs.at->solver;
  const sb_recipe *recipe = NULL;
  if (solver && sb_recipe_parse(program_arena(), option_value(given, "solver"),
                                &(sb_recipe_context){0}, &recipe) != SB_OK)
    return SB_FAIL(SB_BAD_INPUT, "--solver takes one name or recipe: %s", sb_error_message());
  for (job *j = jobs.at; j < jobs.at + jobs.count; j++) {
    const char *suffix = job_suffix(&jobs, j);
    j->directory = *suffix ? text_of("%s/%s", directory, suffix + 1) : directory;
    SB_TRY(sb_make_directory(j->directory));
    const sb_record *record = run_job(j);
    show_warning(record);
    SB_TRY(sb_record_status(record));
    printf("%s: A.mtx B.mtx Q.mtx f.mtx g.mtx%s and more, n_u = %d, n_p = %d\n", j->directory,
           record->solver ? " u.mtx p.mtx" : "", (int)record->n_u, (int)record->n_p);
  }
  return SB_OK;
}

const command export_command = {
    .name = "export",
    .summary = "write the blocks of a system in Matrix Market form",
    .details = "Writes A, B, Q, Qnu, f and g of the system [A B'; B 0] [u; p] = [f; g], the "
               "prolongations P1, P2, ...,\n"
               "in 2D the curl C and its prolongations Ppsi1, ..., and with --solver the solution "
               "u and p.\n"
               "ideal.m loads them in MATLAB or Octave, and repeats the solver ideal.\n"
               "With a density or heat it solves first, and the system is the one linearized at "
               "the solution.",
    .examples = "  stokesbench export --case annulus -k 3 -n 32 --out annulus\n",
    .keys = (const char *const[]){SYSTEM_KEYS, "cpen", "solver", "tol", NULL},
    .options = {export_options, thread_options},
    .run = export_systems};
