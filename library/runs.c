/* The public solves and spectra. */
#include "library/stokes.h"

#include "core/base/resources.h"
#include "core/base/threads.h"
#include "spectra/critical.h"

static sb_status solve(sb_arena *arena, sb_stokes *system, const sb_recipe *recipe,
                       sb_record *record) {
  const double start = sb_seconds();
  sb_run run;
  record->tol = system->options.tolerance;
  record->threads = sb_thread_count();
  const sb_status status = sb_run_solver(arena, &system->settings, recipe, &system->options, &run);
  SB_TRY(sb_put_solve(&system->arena, record, &run.report));
  record->history = (sb_numbers){0};
  record->total_seconds = sb_seconds() - start;
  return status == SB_OK ? sb_solve_outcome(&run.report, record->tol) : status;
}

static sb_status analyze(sb_arena *arena, sb_stokes *system, const sb_recipe *form,
                         sb_record *record) {
  sb_study *study = NULL;
  sb_block_pair blocks;
  sb_analysis analysis;
  double residual = 0;
  SB_ALLOC(arena, study, 1);
  SB_TRY(sb_study_create(arena, &system->settings, SB_BY_SIZE, study));
  const sb_sizes sizes = sb_pattern_sizes(&study->discretization.space);
  sb_put_sizes(record, &sizes);
  SB_TRY(sb_put_warnings(&system->arena, record, &study->discretization.warnings));
  SB_TRY(sb_critical_penalty(study, &record->cpen_critical, &residual));
  record->coercive = system->settings.cpen > record->cpen_critical;
  SB_TRY(sb_study_choose(study, system->settings.cpen));
  SB_TRY(sb_block_pair_create(arena, study, form, &blocks));
  SB_TRY(sb_analyze(arena, study, &blocks, SB_LIMITS, &analysis));
  analysis.residual = fmax(analysis.residual, residual);
  sb_put_analysis(record, &analysis, system->options.tolerance);
  return SB_OK;
}

static sb_status run_and_record(sb_stokes *system, const char *text, int list) {
  sb_record record = sb_empty_record();
  sb_recipe_context context = system->recipes;
  const sb_recipe *recipe = NULL;
  json_t *json = NULL;
  sb_arena arena = {0};
  context.linear = list == SB_SPECTRUM_LIST;
  SB_TRY(sb_copy_text(&system->arena, text, &record.solver));
  if (sb_read_recipe(&system->arena, &record, context, &recipe) != SB_OK)
    return SB_FAIL(SB_BAD_INPUT, "there is no %s '%.100s': %s",
                   context.linear ? "preconditioner" : "solver", text, sb_error_message());
  SB_TRY(sb_put_settings(&system->arena, &record, &system->settings));
  const sb_status status = sb_put_status(
      &system->arena, &record, (context.linear ? analyze : solve)(&arena, system, recipe, &record));
  system->running = NULL;
  system->latest = record;
  sb_arena_free(&arena);
  SB_TRY(sb_schema_encode(&system->arena, &sb_record_schema, &record,
                          context.linear ? SB_SPECTRUM : SB_SOLVE, &json));
  return json_array_append(system->records[list], json) == 0
             ? status
             : SB_FAIL(SB_NO_MEMORY, "out of memory for a record");
}

int sb_stokes_solve(sb_stokes *system, const char *solver) {
  if (!system || !solver || system->running)
    return SB_FAIL(SB_BAD_INPUT,
                   "sb_stokes_solve needs a solver's name and a system that is not running");
  return SB_AWAY_FROM_HOST(&system->host, run_and_record(system, solver, SB_SOLVE_LIST));
}

int sb_stokes_spectrum(sb_stokes *system, const char *preconditioner) {
  if (!system || !preconditioner || system->running)
    return SB_FAIL(
        SB_BAD_INPUT,
        "sb_stokes_spectrum needs a preconditioner's name and a system that is not running");
  const sb_status status =
      SB_AWAY_FROM_HOST(&system->host, run_and_record(system, preconditioner, SB_SPECTRUM_LIST));
  return status == SB_NOT_COERCIVE ? SB_OK : status;
}
