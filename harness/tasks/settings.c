/* From a job to what the core takes. */
#include "harness/tasks/tasks.h"

#include "core/coercivity/coercivity.h"
#include "harness/jobs/engine.h"

sb_status team_settings(sb_arena *arena, const job *j, const sb_team *team, sb_record *record,
                        sb_settings *settings) {
  SB_TRY(load_problem(arena, j, settings));
  if (j->cpen == SB_AUTOMATIC)
    SB_TRY(sb_automatic_penalty(arena, settings, team, &settings->cpen));
  SB_TRY(sb_put_settings(program_arena(), record, settings));
  record->case_name = j->case_name ? j->case_name : record->case_name;
  return SB_OK;
}

sb_status job_settings(sb_arena *arena, const job *j, sb_record *record, sb_settings *settings) {
  return team_settings(arena, j, NULL, record, settings);
}

double job_inner_tolerance(const job *j) {
  return isnan(j->inner_tol) ? SB_DEFAULT_INNER_TOLERANCE : j->inner_tol;
}

sb_status job_recipe(const job *j, sb_record *record, bool linear, const sb_recipe **recipe) {
  if (!record->solver)
    return SB_FAIL(SB_BAD_INPUT, "the job names no solver");
  return sb_read_recipe(
      program_arena(), record,
      (sb_recipe_context){.inner_tolerance = job_inner_tolerance(j), .linear = linear}, recipe);
}

static void show_progress(int step, double residual, double seconds) {
  say("  step %d, residual %.2e, %s", step, residual, duration_text(seconds));
}

sb_solver_options job_options(const job *j) {
  sb_solver_options options = SB_DEFAULT_SOLVER_OPTIONS;
  options.tolerance = isnan(j->tol) ? options.tolerance : j->tol;
  options.accepts_floor = isnan(j->tol);
  options.max_iterations =
      j->max_iterations == SB_NONE ? options.max_iterations : (int)j->max_iterations;
  options.linearization =
      j->linearization == SB_NONE ? options.linearization : (sb_linearization)j->linearization;
  options.progress = launcher_rank() == 0 ? show_progress : NULL;
  return options;
}
