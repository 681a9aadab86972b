#include "core/solvers/run.h"

#include "core/base/resources.h"
#include "core/coercivity/coercivity.h"
#include "core/solvers/accuracy.h"
#include "core/solvers/part_reports.h"
#include "core/solvers/steady.h"

sb_status sb_check_solver_options(const sb_solver_options *options) {
  if (!(options->tolerance > 0 && options->tolerance < 1))
    return SB_FAIL(SB_BAD_INPUT, "the tolerance must lie between 0 and 1, not %g",
                   options->tolerance);
  if (options->max_iterations < 1)
    return SB_FAIL(SB_BAD_INPUT, "the iteration limit must be positive, not %d",
                   options->max_iterations);
  return SB_OK;
}

const char *sb_default_solver(const sb_settings *settings) {
  return sb_is_nonlinear(settings) ? "stream" : "ideal";
}

sb_status sb_solve_prepared(sb_arena *arena, const sb_system *system, const sb_method *method,
                            sb_operator preconditioner, const sb_solver_options *options,
                            double *solution, sb_report *report) {
  sb_iteration iteration = {.matrix = system->saddle,
                            .preconditioner = preconditioner,
                            .closed = system->closed,
                            .kernel = system->kernel,
                            .kernel_normal = system->pressure_weights,
                            .kernel_size = system->n_p,
                            .balance = system->discretization->typical_nu,
                            .tolerance = options->tolerance,
                            .max_iterations = options->max_iterations,
                            .watch = sb_watch_start(options->progress)};
  const double start = sb_seconds();
  SB_TRY(sb_iterate(arena, method, &iteration, system->rhs, solution));
  report->solve_seconds = sb_seconds() - start;
  report->peak_mb = sb_peak_megabytes();
  report->stop = iteration.stop;
  report->iterations = iteration.iterations;
  report->cycles = iteration.cycles;
  report->residual = iteration.residual;
  report->warnings = system->discretization->warnings;
  report->history = iteration.history;
  report->inner_mean_a = report->inner_mean_q = NAN;
  return sb_assess_solution(arena, system, solution, options, report);
}

static sb_status solve(sb_arena *arena, const sb_recipe *recipe, const sb_solver_options *options,
                       sb_run *run) {
  const sb_target whole = sb_system_target(&run->system, SB_WHOLE_SYSTEM);
  sb_arena *scratch = NULL;
  sb_part *solver = NULL;
  SB_ALLOC(arena, run->solution, run->system.saddle.rows);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_part_build(scratch, NULL, recipe, &whole, &solver));
  run->report.setup_seconds += solver->setup_seconds;
  SB_TRY(sb_solve_prepared(arena, &run->system, &solver->method, solver->own, options,
                           run->solution, &run->report));
  SB_TRY(sb_add_part_reports(arena, solver, &run->report));
  sb_finish_part_reports(&run->report);
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_storage storage_for(sb_traits traits) {
  if (traits & SB_MAKES_MATRIX)
    return traits & (SB_NEEDS_MATRIX | SB_USES_STENCILS) ? SB_LEAN : SB_MATRIX_FREE;
  if (traits & SB_NEEDS_MATRIX)
    return SB_ASSEMBLED;
  return traits & SB_USES_STENCILS ? SB_BY_STENCILS : SB_MATRIX_FREE;
}

sb_status sb_run_with_cache(sb_arena *arena, sb_system_cache *cache, const sb_recipe *recipe,
                            const sb_solver_options *options, sb_run *run) {
  const sb_discretization *discretization = &cache->discretization;
  const sb_system *system = NULL;
  *run = (sb_run){.discretization = *discretization,
                  .report = {.sizes = sb_discretization_sizes(discretization),
                             .warnings = discretization->warnings}};
  SB_TRY(sb_check_solver_options(options));
  SB_TRY(sb_recipe_fit(arena, discretization, &recipe));
  SB_TRY(sb_recipe_text(arena, recipe, &run->report.recipe));
  const sb_storage storage = storage_for(recipe->traits);
  SB_TRY(sb_system_fits(cache, storage));
  if (!cache->coercive)
    SB_TRY(sb_check_coercivity(discretization));
  cache->coercive = true;

  sb_peak_reset();
  if (sb_is_nonlinear(&discretization->settings))
    return sb_run_steady(arena, cache, recipe, storage, options, run);
  SB_TRY(sb_cached_system(cache, storage, &system));
  run->system = *system;
  run->report.sizes = storage == SB_ASSEMBLED ? sb_block_sizes(&system->blocks) : run->report.sizes;
  run->report.assembly_seconds = cache->systems[storage].assembly_seconds;
  run->report.setup_seconds = cache->systems[storage].setup_seconds;
  SB_TRY(solve(arena, recipe, options, run));
  return sb_measure(arena, discretization, run->solution, &run->report.norms);
}

sb_status sb_run_solver(sb_arena *arena, const sb_settings *settings, const sb_recipe *recipe,
                        const sb_solver_options *options, sb_run *run) {
  sb_system_cache *cache = NULL;
  *run = (sb_run){0};
  SB_TRY(sb_system_cache_create(arena, settings, &cache));
  return sb_run_with_cache(arena, cache, recipe, options, run);
}
