/* One solve from settings to record: assembly, set-up, iteration, norms. */
#ifndef SB_CORE_SOLVERS_RUN_H
#define SB_CORE_SOLVERS_RUN_H

#include "core/assembly/pattern.h"
#include "core/fields/norms.h"
#include "core/solvers/solver.h"

/* A real number that does not apply is NaN. */
typedef struct {
  sb_sizes sizes;
  sb_fill fill;
  sb_stop stop;
  int iterations, cycles;
  double inner_mean_a, inner_mean_q; /* all inner steps over the outer steps */
  double residual;       /* with the divergence rows times ν, so that it is free of units */
  const double *history; /* iterations + 1 relative residuals */
  sb_norms norms;
  double assembly_seconds, setup_seconds, solve_seconds;
  double peak_mb; /* of the process, from the start of the assembly to the end of the solve */
  sb_warnings warnings;
} sb_record;

typedef struct {
  sb_discretization discretization;
  sb_system system;
  double *solution; /* velocity, then pressure with mean zero */
  sb_record record;
} sb_run;

/* Stopping short of the tolerance is no error: see record.stop. */
sb_status sb_run_solver(sb_arena *arena, const sb_settings *settings, const sb_solver *solver,
                        const sb_solver_options *options, sb_run *run);

/* The iteration alone, with its part of the record. */
sb_status sb_solve_prepared(sb_arena *arena, const sb_system *system, const sb_method *method,
                            const sb_preconditioner *preconditioner,
                            const sb_solver_options *options, double *solution, sb_record *record);

sb_status sb_check_solver_options(const sb_solver_options *options);

#endif
