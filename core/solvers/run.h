/* One solve from settings to report: assembly, set-up, iteration, norms. */
#ifndef SB_CORE_SOLVERS_RUN_H
#define SB_CORE_SOLVERS_RUN_H

#include "core/discretization/pattern.h"
#include "core/fields/norms.h"
#include "core/solvers/recipe.h"
#include "core/solvers/system_cache.h"

typedef struct {
  double tolerance;
  int max_iterations;
  sb_progress *progress; /* or NULL */
  bool accepts_floor;    /* the tolerance is the default, so what rounding allows will do */
  sb_linearization linearization; /* Newton's starts with some of Picard's steps */
} sb_solver_options;

#define SB_DEFAULT_SOLVER_OPTIONS                                                                  \
  ((sb_solver_options){.tolerance = 1e-12,                                                         \
                       .max_iterations = 50000,                                                    \
                       .accepts_floor = true,                                                      \
                       .linearization = SB_NEWTON})
#define SB_DEFAULT_INNER_TOLERANCE 1e-6
#define SB_MIN_INNER_TOLERANCE 1e-15

/* What one part took. Its times include those of the parts inside it. */
typedef struct {
  const char *name;
  sb_target_kind target;
  int depth;
  int64_t calls, steps; /* the steps are −1 unless it iterates */
  double setup_seconds, apply_seconds;
} sb_part_report;

/* Entries of incomplete or complete factors; 0 where there is no such factor. */
typedef struct {
  int64_t ic_a, ic_q, l, u;
} sb_fill;

/* The temperature's linear solves; zeros without heat. */
typedef struct {
  sb_index unknowns;
  int solves, iterations;
  double seconds;
} sb_heat_report;

/* A real number that does not apply is NaN. */
typedef struct {
  const char *recipe; /* as it ran, or NULL */
  sb_sizes sizes;
  sb_fill fill;
  sb_stop stop;
  int iterations, cycles;
  double inner_mean_a, inner_mean_q; /* all inner steps over the outer steps */
  double residual;       /* with the divergence rows times ν, so that it is free of units */
  const double *history; /* iterations + 1 relative residuals; NULL if it never iterated */
  /* Of a nonlinear problem: its linear solves, and the relative residual before and after each. */
  int nonlinear_iterations;
  const double *nonlinear_history;
  sb_heat_report heat;
  sb_warnings diagnosis; /* why it stopped short, and what to try */
  sb_norms norms;
  double assembly_seconds, setup_seconds, solve_seconds;
  double peak_mb; /* of the process, from the start of the assembly to the end of the solve */
  sb_part_report *parts; /* each before those inside it */
  int part_count;
  sb_warnings warnings;
} sb_report;

typedef struct {
  sb_discretization discretization;
  sb_system system;
  double *solution; /* velocity, then pressure with mean zero */
  sb_report report;
} sb_run;

/* Stopping short of the tolerance is no error: see report.stop. */
sb_status sb_run_solver(sb_arena *arena, const sb_settings *settings, const sb_recipe *recipe,
                        const sb_solver_options *options, sb_run *run);

/* The same for one of many solves. The report has the times that its system took when it was built.
 */
sb_status sb_run_with_cache(sb_arena *arena, sb_system_cache *cache, const sb_recipe *recipe,
                            const sb_solver_options *options, sb_run *run);

/* The iteration alone, with its part of the report. */
sb_status sb_solve_prepared(sb_arena *arena, const sb_system *system, const sb_method *method,
                            sb_operator preconditioner, const sb_solver_options *options,
                            double *solution, sb_report *report);

/* The name of a solver that suits, for a user who names none. */
const char *sb_default_solver(const sb_settings *settings);

sb_status sb_check_solver_options(const sb_solver_options *options);

#endif
