#include "core/solvers/steady.h"

#include "core/base/resources.h"
#include "core/solvers/coupling.h"
#include "core/solvers/part_reports.h"
#include "core/transport/wind.h"

static sb_status keep_linearization(sb_system_cache *cache, const double *flow,
                                    const double *residual) {
  const sb_index n = cache->discretization.n_u + cache->discretization.n_p;
  if (!cache->linearized_at)
    SB_ALLOC(cache->arena, cache->linearized_at, (size_t)2 * n);
  sb_copy(n, flow, cache->linearized_at);
  sb_copy(n, residual, cache->linearized_at + n);
  cache->is_linearized = true;
  cache->discretization.revision++;
  return SB_OK;
}

static sb_status solve(sb_arena *arena, const sb_flow_solver *flow) {
  if (flow->cache->discretization.settings.problem->heat)
    return sb_solve_with_heat(arena, flow);
  SB_TRY(sb_newton_solve(flow->newton, 0));
  return sb_newton_finish(flow->newton);
}

sb_status sb_run_steady(sb_arena *arena, sb_system_cache *cache, const sb_recipe *recipe,
                        sb_storage storage, const sb_solver_options *options, sb_run *run) {
  sb_discretization *d = &cache->discretization;
  sb_report *report = &run->report;
  sb_recipe_engine *engine = NULL;
  sb_newton *newton = NULL;
  cache->is_linearized = false;

  SB_TRY(sb_background_create(cache->arena, d));
  SB_ALLOC(arena, run->solution, d->n_u + d->n_p);
  SB_TRY(sb_recipe_engine_create(arena, d, recipe, storage, report, &engine));
  SB_TRY(sb_newton_create(arena, sb_recipe_engine_calls(engine), options, run->solution, report,
                          &newton));
  const sb_status status = solve(arena, &(sb_flow_solver){cache, engine, newton, options, report});
  if (status != SB_OK) {
    report->history = NULL; /* so that nothing of it passes for a result */
    return status;
  }
  report->peak_mb = sb_peak_megabytes();
  SB_TRY(sb_recipe_engine_reset(engine));
  sb_finish_part_reports(report);
  run->discretization = *d;
  if (report->stop == SB_CONVERGED)
    SB_TRY(keep_linearization(cache, run->solution, sb_recipe_engine_residual(engine)));

  return sb_measure(arena, d, run->solution, &report->norms);
}

static sb_status solve_by_default(sb_arena *scratch, sb_system_cache *cache,
                                  const sb_solver_options *options) {
  const char *solver = sb_default_solver(&cache->discretization.settings);
  const sb_recipe *recipe = NULL;
  sb_run run;
  SB_TRY(sb_recipe_parse(scratch, solver, &(sb_recipe_context){0}, &recipe));
  SB_TRY(sb_run_with_cache(scratch, cache, recipe, options, &run));
  if (cache->is_linearized)
    return SB_OK;
  if (!*run.report.diagnosis.text)
    sb_warn(&run.report.diagnosis, "rounding stops the residual at %.1e", run.report.residual);
  return SB_FAIL(SB_NOT_CONVERGED, "there is no solution to linearize at: %s",
                 run.report.diagnosis.text);
}

sb_status sb_linearize_at_solution(sb_system_cache *cache, const sb_solver_options *options) {
  sb_arena scratch = {0};
  if (cache->is_linearized || !sb_is_nonlinear(&cache->discretization.settings))
    return SB_OK;
  const sb_status status = solve_by_default(&scratch, cache, options);
  sb_arena_free(&scratch);
  return status;
}
