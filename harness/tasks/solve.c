#include "harness/tasks/tasks.h"

#include "core/base/resources.h"
#include "core/base/threads.h"
#include "core/linalg/vector.h"
#include "harness/tasks/sketch.h"
#include "harness/tasks/vtk.h"
#include "library/survey/survey.h"

sb_status job_run_with_cache(sb_arena *arena, const job *j, sb_system_cache *cache,
                             sb_record *record, sb_run *run) {
  const sb_solver_options options = job_options(j);
  const sb_recipe *recipe = NULL;
  SB_TRY(job_recipe(j, record, false, &recipe));
  const sb_status status = sb_run_with_cache(arena, cache, recipe, &options, run);
  SB_TRY(sb_put_solve(program_arena(), record, &run->report));
  return status == SB_OK ? sb_solve_outcome(&run->report, options.tolerance) : status;
}

sb_status job_run(sb_arena *arena, const job *j, sb_record *record, sb_run *run) {
  const sb_recipe *recipe = NULL;
  sb_system_cache *cache = NULL;
  sb_settings settings;
  *run = (sb_run){0};
  record->tol = job_options(j).tolerance;
  record->threads = sb_thread_count();
  SB_TRY(job_recipe(j, record, false, &recipe)); /* so that a record has it whatever fails */
  SB_TRY(job_settings(arena, j, record, &settings));
  SB_TRY(sb_system_cache_create(arena, &settings, &cache));
  return job_run_with_cache(arena, j, cache, record, run);
}

static sb_status put_probes(sb_arena *arena, const job *j, const sb_discretization *d,
                            const double *solution, sb_record *record) {
  const size_t count = j->points.count / SB_MAX_DIM;
  sb_probe *probes = NULL;
  SB_TRY(sb_place_probes(arena, sb_domain_of(d), count, j->points.at, &probes));
  SB_TRY(sb_read_probes(arena, d, solution, count, probes));
  return sb_put_probes(program_arena(), record, d->dim, count, probes);
}

sb_status put_views(sb_arena *arena, const job *j, const sb_discretization *discretization,
                    const double *solution, sb_record *record) {
  const bool measured = !isnan(record->div_max);
  if (j->points.count && measured)
    SB_TRY(put_probes(arena, j, discretization, solution, record));
  if (j->vtk && measured)
    SB_TRY(write_vtk(arena, j->vtk, discretization, solution));
  return j->draw && discretization->patches && !record->picture
             ? sketch_problem(arena, discretization, measured ? solution : NULL, &record->picture)
             : SB_OK;
}

static sb_status solve_once(sb_arena *arena, const job *j, sb_record *record) {
  sb_run run = {0};
  const sb_status status = job_run(arena, j, record, &run);
  if (j->project && status == SB_OK)
    SB_TRY(sb_put_projections(program_arena(), record, &run));
  SB_TRY(put_views(arena, j, &run.discretization, run.solution, record));
  return status;
}

sb_status repeat_solve(sb_arena *arena, const job *j, task_function *solve, sb_record *record) {
  double *const times[] = {&record->assembly_seconds, &record->setup_seconds,
                           &record->solve_seconds, &record->total_seconds};
  sb_numbers *const lists[] = {&record->assembly_samples, &record->setup_samples,
                               &record->solve_samples, &record->total_samples};
  const size_t most = (size_t)SB_MAX(j->repeat, 1);
  const double deadline = sb_seconds() + j->repeat_seconds;
  double *samples = NULL;
  sb_arena *scratch = NULL;
  size_t count = 0;
  SB_ALLOC(arena, samples, SB_COUNT(times) * most);
  SB_TRY(sb_arena_child(arena, &scratch));
  do {
    const double start = sb_seconds();
    const sb_status status = solve(scratch, j, record);
    record->total_seconds = sb_seconds() - start;
    SB_TRY(status);
    sb_arena_free(scratch);
    for (int i = 0; i < SB_COUNT(times); i++)
      samples[i * most + count] = *times[i];
  } while (++count < most && !(sb_seconds() > deadline));
  for (int i = 0; i < SB_COUNT(times); i++) {
    SB_TRY(sb_copy_numbers(program_arena(), samples + i * most, count, lists[i]));
    *times[i] = sb_median(count, samples + i * most);
  }
  return SB_OK;
}

sb_status solve_task(sb_arena *arena, const job *j, sb_record *record) {
  return repeat_solve(arena, j, solve_once, record);
}
