#include "core/base/resources.h"
#include "harness/tasks/tasks.h"
#include "harness/tasks/vtk.h"

static const char *const phases[] = {"assembly", "setup", "solve", "total"};

static sb_status solve_once(sb_arena *arena, const json_t *job, json_t *record) {
  sb_run run;
  const sb_status status = job_run(arena, job, &run);
  if (run.discretization.settings.problem)
    put_number(record, "cpen", run.discretization.settings.cpen);
  if (!run.record.history) {
    SB_TRY(sb_put_solve(record, NULL));
    SB_TRY(sb_put_sizes(record, &run.record.sizes));
    SB_TRY(sb_put_warnings(record, &run.record.warnings));
    return status;
  }
  SB_TRY(sb_put_solve(record, &run.record));
  SB_TRY(sb_put(record, "history",
                sb_json_array(run.record.history, (size_t)run.record.iterations + 1)));
  /* An unconverged solution gets no file, as it gets no norms. */
  if (job_path(job, "vtk") && !isnan(sb_number(record, "div_max")))
    SB_TRY(write_vtk(arena, job_path(job, "vtk"), &run.discretization, run.solution));
  return status;
}

sb_status repeat_solve(sb_arena *arena, const json_t *job, task_function *solve, json_t *record) {
  json_t *samples[] = {kept(json_array()), kept(json_array()), kept(json_array()),
                       kept(json_array())};
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  const double deadline = sb_seconds() + job_number(job, "repeat_seconds", INFINITY);
  for (int repeat = 0;
       repeat == 0 || (repeat < job_number(job, "repeat", 1) && sb_seconds() < deadline);
       repeat++) {
    const double start = sb_seconds();
    const sb_status status = solve(scratch, job, record);
    put_number(record, "total_seconds", sb_seconds() - start);
    SB_TRY(status);
    sb_arena_free(scratch);
    for (int i = 0; i < SB_COUNT(phases); i++)
      json_array_append(samples[i], json_object_get(record, text_of("%s_seconds", phases[i])));
  }
  for (int i = 0; i < SB_COUNT(phases); i++) {
    put_number(record, text_of("%s_seconds", phases[i]), json_median(samples[i]));
    json_object_set(record, text_of("%s_samples", phases[i]), samples[i]);
  }
  return SB_OK;
}

sb_status solve_task(sb_arena *arena, const json_t *job, json_t *record) {
  return repeat_solve(arena, job, solve_once, record);
}
