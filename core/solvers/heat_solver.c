#include "core/solvers/heat_solver.h"

#include "core/assembly/assemble.h"
#include "core/base/guard.h"
#include "core/base/resources.h"
#include "core/multigrid/coarsest.h"
#include "core/multigrid/cycle.h"
#include "core/physics/heat.h"

enum { RESTART = 30, MOST_ITERATIONS = 90 };
/* A solve that stagnates below this has met rounding. */
static const double highest_floor = 1e-7;

typedef struct {
  sb_grid_matrix matrix;
  double *rhs, *solution;
  double tolerance;
} equation;

static sb_status iterate(sb_arena *scratch, sb_heat_solver *solver, equation *e) {
  sb_iteration iteration = {.matrix = sb_grid_operator(&e->matrix),
                            .balance = 1,
                            .tolerance = e->tolerance,
                            .max_iterations = MOST_ITERATIONS,
                            .watch = sb_watch_start(NULL)};
  sb_method gmres;
  SB_TRY(sb_ask_guard());
  SB_TRY(solver->needs_factors
             ? sb_solve_coarsest(scratch, &e->matrix, &iteration.preconditioner)
             : sb_multigrid_create(scratch, &e->matrix, SB_PLAIN_CYCLE, &iteration.preconditioner));
  SB_TRY(sb_gmres_create(scratch, RESTART, &gmres));
  SB_TRY(sb_iterate(scratch, &gmres, &iteration, e->rhs, e->solution));
  solver->iterations += iteration.iterations;
  if (iteration.residual > fmax(e->tolerance, highest_floor))
    return SB_FAIL(SB_BREAKDOWN, "its solver left %.1e of the residual", iteration.residual);
  return SB_OK;
}

static sb_status find_step(sb_arena *arena, sb_heat_solver *solver, const double *residual,
                           double tolerance, double *step) {
  const sb_temperature_space *space = solver->space;
  const sb_weak_form form = sb_heat_form();
  equation e = {.tolerance = tolerance};
  sb_arena *scratch = NULL;
  SB_ALLOC(arena, e.rhs, space->free_count);
  SB_ALLOC(arena, e.solution, space->free_count);
  for (sb_index node = 0; node < space->nodes.count; node++)
    if (space->unknown[node] >= 0)
      e.rhs[space->unknown[node]] = residual[node];
  SB_TRY(sb_assemble_stencils(arena, space->discretization, &form, NULL, &e.matrix));
  SB_TRY(sb_arena_child(arena, &scratch));
  sb_status status = iterate(scratch, solver, &e);
  if (status == SB_BREAKDOWN && !solver->needs_factors) {
    solver->needs_factors = true;
    sb_arena_free(scratch);
    status = iterate(scratch, solver, &e);
  }
  SB_TRY(status);
  for (sb_index node = 0; node < space->nodes.count; node++)
    step[node] = space->unknown[node] >= 0 ? e.solution[space->unknown[node]] : 0;
  return SB_OK;
}

sb_status sb_find_heat_step(sb_heat_solver *solver, const double *residual, double tolerance,
                            double *step) {
  const double start = sb_seconds();
  sb_arena arena = {0};
  const sb_status status = find_step(&arena, solver, residual, tolerance, step);
  sb_arena_free(&arena);
  solver->solves++;
  solver->seconds += sb_seconds() - start;
  return status == SB_OK ? SB_OK : SB_FAIL(status, "the temperature: %s", sb_error_message());
}
