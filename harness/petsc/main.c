/* stokesbench-petsc worker JOBS: solves a list of jobs, and prints their records from rank 0. */
#include "core/assembly/coercivity.h"
#include "core/base/resources.h"
#include "core/base/threads.h"
#include "harness/engine.h"
#include "harness/petsc/fields.h"
#include "harness/petsc/solver.h"
#include "harness/tasks/tasks.h"
#include "harness/tasks/vtk.h"
#include "harness/worker.h"

#include <stdlib.h>

/* The preset first, so that the user's options, which PETSc read at its start, replace its own. */
static sb_status choose_options(const json_t *job, int dim, json_t *record) {
  static const char *users;
  if (!users) {
    char *all = NULL;
    PETSC_TRY(PetscOptionsGetAll(NULL, &all));
    users = text_of("%s", all);
    PETSC_TRY(PetscFree(all));
  }
  const char *preset =
      preset_options(sb_text(job, "preset"), dim, rank_count(), sizeof(PetscInt) > sizeof(int32_t));
  PETSC_TRY(PetscOptionsClear(NULL));
  PETSC_TRY(PetscOptionsInsertString(NULL, preset));
  PETSC_TRY(PetscOptionsInsertString(NULL, users));
  put_text(record, "petsc_options", joined(preset, " ", users));
  return SB_OK;
}

/* A misspelt option would otherwise pass in silence, and its run for the one that was meant. */
static sb_status warn_of_unused(const json_t *job) {
  FOR_EACH (word, json_object_get(job, "petsc_arguments")) {
    const char *text = json_string_value(word);
    PetscBool is_option = PETSC_FALSE;
    PetscBool used = PETSC_FALSE;
    PETSC_TRY(PetscOptionsValidKey(text, &is_option));
    if (is_option)
      PETSC_TRY(PetscOptionsUsed(NULL, text + 1, &used));
    if (is_option && !used && own_rank() == 0 && !strstr(text, "log_") &&
        !strstr(text, "options_") && !strstr(text, "memory_") && !strstr(text, "malloc") &&
        !strstr(text, "info"))
      say("warning: PETSc did not use the option %s", text);
  }
  return SB_OK;
}

static sb_status prepare(sb_arena *arena, const json_t *job, sb_discretization *discretization,
                         json_t *record) {
  sb_settings settings;
  SB_TRY(job_settings(arena, job, &settings));
  put_number(record, "cpen", settings.cpen);
  SB_TRY(choose_options(job, settings.problem->map.dim, record));
  SB_TRY(sb_discretize(arena, &settings, discretization));
  return own_rank() == 0 ? sb_check_coercivity(arena, discretization) : SB_OK;
}

static sb_status save_vtk(sb_arena *arena, const distributed_system *system, Vec solution,
                          const char *path) {
  double *whole = NULL;
  SB_TRY(fetch_layers(arena, system, solution, 0, own_rank() == 0 ? SB_INDEX_MAX : 0, &whole));
  return own_rank() == 0 ? write_vtk(arena, path, system->discretization, whole) : SB_OK;
}

typedef struct {
  sb_discretization discretization;
  distributed_system system;
  Vec solution;
} petsc_run;

static sb_status solve(sb_arena *arena, const json_t *job, json_t *record) {
  sb_solver_options options = job_options(job);
  sb_record result = {.inner_mean_a = NAN, .inner_mean_q = NAN};
  petsc_run *run = NULL;
  SB_ALLOC(arena, run, 1);
  SB_TRY(prepare(arena, job, &run->discretization, record));
  SB_TRY(agree(SB_OK));
  sb_peak_reset();
  const double start = sb_seconds();
  SB_TRY(distribute_system(arena, &run->discretization, &run->system));
  result.assembly_seconds = sb_seconds() - start;
  result.warnings = run->discretization.warnings;
  result.sizes = sb_pattern_sizes(&run->discretization.space);
  SB_TRY(own_object(arena, &run->solution));
  PETSC_TRY(VecDuplicate(run->system.rhs, &run->solution));
  SB_TRY(solve_distributed(arena, &run->system, &options, run->solution, &result));
  result.peak_mb = sb_peak_megabytes();
  (void)MPI_Allreduce(MPI_IN_PLACE, &result.peak_mb, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
  SB_TRY(measure_distributed(arena, &run->system, run->solution, &result.norms));
  SB_TRY(warn_of_unused(job));
  SB_TRY(sb_put_solve(record, &result));
  SB_TRY(sb_put(record, "history", sb_json_array(result.history, (size_t)result.iterations + 1)));
  put_number(record, "tol", options.tolerance);
  if (job_path(job, "vtk") && !isnan(sb_number(record, "div_max")))
    SB_TRY(save_vtk(arena, &run->system, run->solution, job_path(job, "vtk")));
  return sb_solve_outcome(&result, options.tolerance);
}

static sb_status solve_together(sb_arena *arena, const json_t *job, json_t *record) {
  return conclude(solve(arena, job, record));
}

static sb_status start_petsc(const json_t *job) {
  json_t *words = json_object_get(job, "petsc_arguments");
  int count = (int)json_array_size(words) + 1;
  char **list = NULL;
  SB_ALLOC(program_arena(), list, count + 1);
  list[0] = text_of("stokesbench");
  FOR_EACH (word, words)
    list[word_index + 1] = text_of("%s", json_string_value(word));
  if (PetscInitialize(&count, &list, NULL, NULL) != 0)
    return SB_FAIL(SB_BAD_INPUT, "PETSc could not start");
  SB_TRY(agreement_start());
  return conclude(sb_threads_start(0));
}

static sb_status serve(const char *text) {
  json_t *jobs = NULL;
  json_t *records = kept(json_array());
  int channel = -1;
  SB_TRY(begin_work(text, &jobs, &channel));
  SB_TRY(start_petsc(json_array_get(jobs, 0)));
  FOR_EACH (job, jobs) {
    sb_arena arena = {0};
    json_t *record = add_row(records);
    put_number(record, "ranks", rank_count());
    SB_TRY(sb_put_status(record, repeat_solve(&arena, job, solve_together, record)));
    sb_arena_free(&arena);
  }
  if (own_rank() == 0)
    SB_TRY(hand_over(channel, records));
  return petsc_status(PetscFinalize());
}

int main(int count, char **words) {
  support_start();
  const sb_status status =
      count == 3 && strcmp(words[1], "worker") == 0
          ? serve(words[2])
          : SB_FAIL(SB_BAD_INPUT, "this is the engine of stokesbench solve --solver petsc");
  if (status != SB_OK && launcher_rank() == 0)
    say("stokesbench: %s", sb_error_message());
  sb_arena_free(program_arena());
  return status == SB_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
