/* The public solves and spectra, with built-in or users' preconditioners. */
#include "library/stokes.h"

#include "core/base/resources.h"
#include "core/base/threads.h"
#include "core/linalg/compose.h"
#include "core/linalg/vector.h"
#include "spectra/critical.h"

#include <string.h>

static const double symmetry_tolerance = 1e-8;

typedef struct {
  int (*function)(void *context, int n, const double *x, double *y);
  void *context;
  const char *block;
  sb_index rows;
  const sb_host *host;
} user_block;

static sb_status apply_user(void *context, const double *x, double *y) {
  const user_block *b = context;
  sb_host_resume(b->host);
  const int status = b->function(b->context, b->rows, x, y);
  sb_host_suspend(b->host);
  return status == 0 ? SB_OK
                     : SB_FAIL(SB_LIBRARY_ERROR, "the %s callback returned %d", b->block, status);
}

static sb_status wrap(sb_arena *arena, const sb_user_solver *user, bool velocity, sb_index rows,
                      sb_operator *inverse) {
  user_block *b = NULL;
  SB_ALLOC(arena, b, 1);
  *b = (user_block){velocity ? user->callbacks.velocity : user->callbacks.pressure,
                    user->callbacks.context, velocity ? "velocity" : "pressure", rows,
                    &user->owner->host};
  *inverse = (sb_operator){rows, apply_user, b};
  return SB_OK;
}

static sb_status call_setup(const sb_user_solver *user, const sb_system *system) {
  user->owner->running = &system->blocks;
  sb_host_resume(&user->owner->host);
  const int status =
      user->callbacks.setup ? user->callbacks.setup(user->callbacks.context, user->owner) : 0;
  sb_host_suspend(&user->owner->host);
  return status == 0 ? SB_OK : SB_FAIL(SB_LIBRARY_ERROR, "the setup callback returned %d", status);
}

static sb_status invert_block(sb_arena *arena, const sb_user_solver *user, const sb_system *system,
                              bool velocity, sb_operator *inverse) {
  const sb_csr *matrix = velocity ? &system->blocks.a : &system->blocks.q;
  sb_index *order = NULL;
  if (velocity ? user->callbacks.velocity : user->callbacks.pressure)
    return wrap(arena, user, velocity, matrix->rows, inverse);
  SB_TRY(sb_system_order(arena, system, velocity ? SB_VELOCITY_BLOCK : SB_PRESSURE_BLOCK, &order));
  return sb_cholesky_operator(arena, matrix, order, inverse);
}

static sb_status user_setup(sb_arena *arena, const sb_solver *solver, const sb_system *system,
                            const sb_solver_options *options, sb_preconditioner *preconditioner) {
  (void)options;
  const sb_user_solver *user = (const sb_user_solver *)solver;
  sb_operator velocity;
  sb_operator pressure;
  SB_TRY(call_setup(user, system));
  SB_TRY(invert_block(arena, user, system, true, &velocity));
  SB_TRY(invert_block(arena, user, system, false, &pressure));
  return sb_block_diagonal_operator(arena, velocity, pressure, &preconditioner->inverse);
}

const sb_user_solver *sb_user_solver_named(const sb_stokes *system, const char *name) {
  const sb_user_solver *user = system->solvers;
  while (user && strcmp(user->solver.name, name) != 0)
    user = user->older;
  return user;
}

int sb_stokes_add_preconditioner(sb_stokes *system, const char *name,
                                 const sb_callbacks *callbacks) {
  if (!system || !name || !*name || !callbacks)
    return SB_FAIL(SB_BAD_INPUT,
                   "sb_stokes_add_preconditioner needs a system, a name and callbacks");
  sb_user_solver *user = NULL;
  char *copy = NULL;
  SB_ALLOC(&system->arena, user, 1);
  SB_ALLOC(&system->arena, copy, strlen(name) + 1);
  *user = (sb_user_solver){{memcpy(copy, name, strlen(name) + 1), NULL, &sb_minres, user_setup},
                           *callbacks,
                           system,
                           system->solvers};
  system->solvers = user;
  return SB_OK;
}

static sb_status new_record(sb_stokes *system, sb_record_kind kind, json_t **record) {
  *record = json_object();
  if (json_array_append_new(system->records[kind], *record) != 0)
    return SB_FAIL(SB_NO_MEMORY, "out of memory for a record");
  system->latest = *record;
  return SB_OK;
}

static sb_status solve(sb_arena *arena, sb_stokes *system, const sb_solver *solver,
                       json_t *record) {
  const sb_solver_options *options = &system->options;
  const sb_named_number numbers[] = {
      {"inner_tol", sb_solver_uses_inner_tolerance(solver) ? options->inner_tolerance : NAN},
      {"tol", options->tolerance},
      {"threads", sb_thread_count()}};
  const double start = sb_seconds();
  sb_run run;
  SB_TRY(sb_put_settings(record, &system->settings));
  SB_TRY(sb_put(record, "solver", sb_json_text(solver->name)));
  SB_TRY(sb_put_numbers(record, numbers, SB_COUNT(numbers)));
  SB_TRY(sb_put_solve(record, NULL));
  SB_TRY(sb_run_solver(arena, &system->settings, solver, options, &run));
  SB_TRY(sb_put_solve(record, &run.record));
  SB_TRY(sb_put(record, "total_seconds", sb_json_number(sb_seconds() - start)));
  return sb_solve_outcome(&run.record, options->tolerance);
}

static int finish(sb_arena *arena, sb_stokes *system, json_t *record, sb_status status) {
  system->running = NULL;
  sb_arena_free(arena);
  SB_TRY(sb_put_status(record, status));
  return status;
}

int sb_stokes_solve(sb_stokes *system, const char *solver) {
  if (!system || !solver || system->running)
    return SB_FAIL(SB_BAD_INPUT,
                   "sb_stokes_solve needs a solver's name and a system that is not running");
  const sb_user_solver *user = sb_user_solver_named(system, solver);
  if (!user && !sb_solver_named(solver))
    return SB_FAIL(SB_BAD_INPUT, "there is no solver '%s'", solver);
  sb_arena arena = {0};
  json_t *record = NULL;
  SB_TRY(new_record(system, SB_SOLVE_RECORDS, &record));
  return finish(&arena, system, record,
                SB_AWAY_FROM_HOST(
                    &system->host,
                    solve(&arena, system, user ? &user->solver : sb_solver_named(solver), record)));
}

/* A callback that is not linear and symmetric has no spectrum, whatever an eigensolver would
 * return. */
static sb_status use_callback(sb_arena *arena, const sb_user_solver *user, bool velocity,
                              sb_block *block) {
  if (!(velocity ? user->callbacks.velocity : user->callbacks.pressure))
    return SB_OK;
  const sb_index n = block->inverse.rows;
  double *x[2];
  double *y[2];
  *block = (sb_block){0};
  SB_TRY(wrap(arena, user, velocity, n, &block->inverse));
  for (int i = 0; i < 2; i++) {
    SB_ALLOC(arena, x[i], n);
    SB_ALLOC(arena, y[i], n);
    sb_fill_random(n, i, x[i]);
    SB_TRY(sb_apply(&block->inverse, x[i], y[i]));
  }
  const double energies[] = {sb_dot(n, x[0], y[0]), sb_dot(n, x[1], y[1])};
  if (!(energies[0] > 0 && fabs(sb_dot(n, x[0], y[1]) - sb_dot(n, x[1], y[0])) <=
                               symmetry_tolerance * sqrt(energies[0] * energies[1] / n)))
    return SB_FAIL(
        SB_NOT_DEFINITE,
        "the %s callback is not a symmetric positive definite matrix, so it has no spectrum",
        velocity ? "velocity" : "pressure");
  return SB_OK;
}

static sb_status analyze(sb_arena *arena, sb_stokes *system, const char *name, json_t *record) {
  const sb_user_solver *user = sb_user_solver_named(system, name);
  sb_study *study = NULL;
  sb_block_pair blocks;
  sb_analysis analysis;
  double critical = NAN;
  double residual = 0;
  SB_TRY(sb_put_spectrum_frame(record, &system->settings, name, &(sb_sizes){0}));
  SB_ALLOC(arena, study, 1);
  SB_TRY(sb_study_create(arena, &system->settings, SB_BY_SIZE, study));
  const sb_sizes sizes = sb_pattern_sizes(&study->discretization.space);
  SB_TRY(sb_put_sizes(record, &sizes));
  SB_TRY(sb_put_warnings(record, &study->discretization.warnings));
  SB_TRY(sb_critical_penalty(study, &critical, &residual));
  SB_TRY(sb_put(record, "cpen_critical", sb_json_number(critical)));
  SB_TRY(sb_put(record, "coercive", json_boolean(system->settings.cpen > critical)));
  SB_TRY(sb_study_choose(study, system->settings.cpen));
  SB_TRY(sb_block_pair_create(arena, study, sb_linear_preconditioner_named(user ? "ideal" : name),
                              &blocks));
  if (user) {
    SB_TRY(call_setup(user, &study->system));
    SB_TRY(use_callback(arena, user, true, &blocks.velocity));
    SB_TRY(use_callback(arena, user, false, &blocks.pressure));
  }
  SB_TRY(sb_analyze(arena, study, &blocks, SB_LIMITS, &analysis));
  analysis.residual = fmax(analysis.residual, residual);
  return sb_put_analysis(record, &analysis, system->options.tolerance);
}

int sb_stokes_spectrum(sb_stokes *system, const char *preconditioner) {
  if (!system || !preconditioner || system->running)
    return SB_FAIL(
        SB_BAD_INPUT,
        "sb_stokes_spectrum needs a preconditioner's name and a system that is not running");
  if (!sb_user_solver_named(system, preconditioner) &&
      !sb_linear_preconditioner_named(preconditioner))
    return SB_FAIL(SB_BAD_INPUT, "there is no preconditioner '%s' with a spectrum", preconditioner);
  sb_arena arena = {0};
  json_t *record = NULL;
  SB_TRY(new_record(system, SB_SPECTRUM_RECORDS, &record));
  const int status =
      finish(&arena, system, record,
             SB_AWAY_FROM_HOST(&system->host, analyze(&arena, system, preconditioner, record)));
  return status == SB_NOT_COERCIVE ? SB_OK : status;
}
