#include "core/assembly/coercivity.h"
#include "core/input/problem_file.h"
#include "harness/engine.h"
#include "harness/tasks/tasks.h"
#include "harness/values.h"

double job_number(const json_t *job, const char *key, double otherwise) {
  const double value = sb_number(job, key);
  return isnan(value) ? otherwise : value;
}

sb_status job_settings(sb_arena *arena, const json_t *job, sb_settings *settings) {
  const char *path = job_path(job, "problem");
  const sb_problem *problem = sb_text(job, "case") ? sb_case_named(sb_text(job, "case")) : NULL;
  if (!problem && !path)
    return SB_FAIL(SB_BAD_INPUT, "the job names no case");
  *settings = sb_default_settings(problem, (int)job_number(job, "degree", 0),
                                  (sb_index)job_number(job, "elements", 0));
  if (path)
    SB_TRY(sb_problem_file_read(arena, path, sb_number(job, "nu"), settings));
  settings->cpen = job_number(job, "cpen", settings->cpen);
  settings->nu = job_number(job, "nu", settings->nu);
  settings->extra_points = (int)job_number(job, "extra_points", 0);
  settings->form = sb_text_is(job, "form", sb_form_name(SB_LAPLACE)) ? SB_LAPLACE : SB_SYMMETRIC;
  return sb_text_is(job, "cpen", AUTOMATIC) ? sb_automatic_penalty(arena, settings, &settings->cpen)
                                            : SB_OK;
}

static void show_progress(int step, double residual, double seconds) {
  say("  step %d, residual %.2e, %s", step, residual, duration_text(seconds));
}

sb_solver_options job_options(const json_t *job) {
  sb_solver_options options = SB_DEFAULT_SOLVER_OPTIONS;
  options.tolerance = job_number(job, "tol", options.tolerance);
  options.inner_tolerance = job_number(job, "inner_tol", options.inner_tolerance);
  options.max_iterations = (int)job_number(job, "max_iterations", options.max_iterations);
  options.progress = launcher_rank() == 0 ? show_progress : NULL;
  options.cap_inner = sb_flag(job, "cap_inner");
  return options;
}

sb_status job_run(sb_arena *arena, const json_t *job, sb_run *run) {
  const sb_solver *solver = sb_text(job, "solver") ? sb_solver_named(sb_text(job, "solver")) : NULL;
  const sb_solver_options options = job_options(job);
  sb_settings settings;
  *run = (sb_run){0};
  if (!solver)
    return SB_FAIL(SB_BAD_INPUT, "the job names no solver");
  SB_TRY(job_settings(arena, job, &settings));
  SB_TRY(sb_run_solver(arena, &settings, solver, &options, run));
  return sb_solve_outcome(&run->record, options.tolerance);
}
