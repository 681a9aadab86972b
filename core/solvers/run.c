#include "core/solvers/run.h"

#include "core/assembly/coercivity.h"
#include "core/base/resources.h"

sb_status sb_check_solver_options(const sb_solver_options *options) {
  if (!(options->tolerance > 0 && options->tolerance < 1))
    return SB_FAIL(SB_BAD_INPUT, "the tolerance must lie between 0 and 1, not %g",
                   options->tolerance);
  if (!(options->inner_tolerance >= SB_MIN_INNER_TOLERANCE && options->inner_tolerance < 1))
    return SB_FAIL(SB_BAD_INPUT, "the inner tolerance must lie between %g and 1, not %g",
                   SB_MIN_INNER_TOLERANCE, options->inner_tolerance);
  if (options->max_iterations < 1)
    return SB_FAIL(SB_BAD_INPUT, "the iteration limit must be positive, not %d",
                   options->max_iterations);
  return SB_OK;
}

static double inner_mean(const sb_pcg *inner, int outer_iterations) {
  return inner && outer_iterations > 0 ? (double)inner->total_iterations / outer_iterations : NAN;
}

sb_status sb_solve_prepared(sb_arena *arena, const sb_system *system, const sb_method *method,
                            const sb_preconditioner *preconditioner,
                            const sb_solver_options *options, double *solution, sb_record *record) {
  sb_iteration iteration = {.matrix = system->saddle,
                            .preconditioner = preconditioner->inverse,
                            .kernel = system->kernel,
                            .kernel_normal = system->pressure_weights,
                            .kernel_size = system->n_p,
                            .balance = system->discretization->settings.nu,
                            .tolerance = options->tolerance,
                            .max_iterations = options->max_iterations,
                            .watch = sb_watch_start(options->progress)};
  const double start = sb_seconds();
  SB_TRY(sb_iterate(arena, method, &iteration, system->rhs, solution));
  record->solve_seconds = sb_seconds() - start;
  record->peak_mb = sb_peak_megabytes();
  record->fill = preconditioner->fill;
  record->stop = iteration.stop;
  record->iterations = iteration.iterations;
  record->cycles = iteration.cycles;
  record->residual = iteration.residual;
  record->warnings = system->discretization->warnings;
  record->history = iteration.history;
  record->inner_mean_a = inner_mean(preconditioner->inner_a, iteration.iterations);
  record->inner_mean_q = inner_mean(preconditioner->inner_q, iteration.iterations);
  return SB_OK;
}

static sb_status solve(sb_arena *arena, const sb_solver *solver, const sb_solver_options *options,
                       sb_run *run) {
  sb_arena *scratch = NULL;
  sb_preconditioner preconditioner = {0};
  SB_ALLOC(arena, run->solution, run->system.saddle.rows);
  SB_TRY(sb_arena_child(arena, &scratch));
  const double start = sb_seconds();
  SB_TRY(solver->setup(scratch, solver, &run->system, options, &preconditioner));
  run->record.setup_seconds += sb_seconds() - start;
  SB_TRY(sb_solve_prepared(arena, &run->system, solver->method, &preconditioner, options,
                           run->solution, &run->record));
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status check_fit(const sb_solver *solver, const sb_space *space) {
  const double vectors = 15;
  if (solver->plane_only && space->dim != 2)
    return SB_FAIL(SB_BAD_INPUT, "%s solves 2D problems only; fd is its peer in 3D", solver->name);
  return solver->matrix_free
             ? sb_memory_require(8 * vectors * ((double)space->n_u + space->n_p), "the vectors")
             : sb_assembly_fits(space);
}

/* A matrix-free solver assembles only the load. Its operators count as its set-up. */
static sb_status build_system(sb_arena *arena, const sb_solver *solver, sb_run *run) {
  sb_blocks load;
  const double start = sb_seconds();
  SB_TRY(solver->matrix_free ? sb_assemble(arena, &run->discretization, SB_LOAD, &load)
                             : sb_system_assemble(arena, &run->discretization, &run->system));
  const double assembled = sb_seconds();
  if (solver->matrix_free)
    SB_TRY(sb_system_matrix_free(arena, &run->discretization, &load, &run->system));
  run->record.assembly_seconds = assembled - start;
  run->record.setup_seconds = sb_seconds() - assembled;
  return SB_OK;
}

sb_status sb_run_solver(sb_arena *arena, const sb_settings *settings, const sb_solver *solver,
                        const sb_solver_options *options, sb_run *run) {
  *run = (sb_run){0};
  SB_TRY(sb_check_solver_options(options));
  SB_TRY(sb_discretize(arena, settings, &run->discretization));
  run->record.warnings = run->discretization.warnings;
  run->record.sizes = sb_pattern_sizes(&run->discretization.space);
  SB_TRY(check_fit(solver, &run->discretization.space));
  SB_TRY(sb_check_coercivity(arena, &run->discretization));

  sb_peak_reset();
  SB_TRY(build_system(arena, solver, run));
  SB_TRY(solve(arena, solver, options, run));
  return sb_measure(arena, &run->discretization, run->solution, &run->record.norms);
}
