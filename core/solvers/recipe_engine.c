#include "core/solvers/recipe_engine.h"

#include "core/base/guard.h"
#include "core/base/resources.h"
#include "core/solvers/part_reports.h"

struct sb_recipe_engine {
  sb_arena *arena;
  sb_discretization *discretization;
  const sb_recipe *recipe;
  sb_storage storage;
  sb_report *report;
  double *residual;
  /* All of a system but A, which the wind does not change. */
  sb_arena *base_arena;
  sb_system *base;
  /* The latest matrix, with the solver that was set up for it. */
  sb_arena *solver_arena;
  sb_system *system;
  sb_part *solver;
};

sb_status sb_recipe_engine_create(sb_arena *arena, sb_discretization *discretization,
                                  const sb_recipe *recipe, sb_storage storage, sb_report *report,
                                  sb_recipe_engine **engine) {
  sb_recipe_engine *e = NULL;
  SB_ALLOC(arena, e, 1);
  *e = (sb_recipe_engine){arena, discretization, recipe, storage, report};
  SB_ALLOC(arena, e->residual, discretization->n_u + discretization->n_p);
  SB_TRY(sb_arena_child(arena, &e->base_arena));
  *engine = e;
  return sb_arena_child(arena, &e->solver_arena);
}

static sb_status retire_solver(sb_recipe_engine *e) {
  if (e->solver)
    SB_TRY(sb_add_part_reports(e->arena, e->solver, e->report));
  e->solver = NULL;
  sb_arena_free(e->solver_arena);
  return SB_OK;
}

sb_status sb_recipe_engine_reset(sb_recipe_engine *engine) {
  SB_TRY(retire_solver(engine));
  engine->base = NULL;
  sb_arena_free(engine->base_arena);
  return SB_OK;
}

static sb_status build_base(sb_recipe_engine *e, const sb_blocks *load) {
  SB_ALLOC(e->base_arena, e->base, 1);
  if (e->storage != SB_ASSEMBLED)
    return sb_system_matrix_free(e->base_arena, e->discretization, SB_LEAN, load, e->base);
  SB_TRY(sb_system_assemble(e->base_arena, e->discretization, e->base));
  e->report->sizes = sb_block_sizes(&e->base->blocks);
  return SB_OK;
}

static sb_status find_residual(sb_arena *scratch, sb_recipe_engine *e, const double *flow,
                               sb_flow_norms *norms, sb_solution_scales *scales) {
  sb_blocks load;
  sb_system *picard = NULL;
  SB_TRY(sb_ask_guard());
  SB_TRY(sb_assemble_load(scratch, e->discretization, &load));
  if (!e->base)
    SB_TRY(build_base(e, &load));
  SB_ALLOC(scratch, picard, 1);
  SB_TRY(sb_system_renew(scratch, e->base, SB_LEAN, picard));
  SB_TRY(sb_system_set_load(scratch, &load, picard));
  SB_TRY(sb_apply(&picard->saddle, flow, e->residual));
  sb_axpby(picard->saddle.rows, 1, picard->rhs, -1, e->residual);
  *norms =
      (sb_flow_norms){sb_system_norm(picard, e->residual), sb_system_norm(picard, picard->rhs)};
  return scales ? sb_find_scales(scratch, picard, flow, true, scales) : SB_OK;
}

static sb_status measure(void *context, const double *flow, sb_flow_norms *norms,
                         sb_solution_scales *scales) {
  sb_arena scratch = {0};
  const sb_status status = find_residual(&scratch, context, flow, norms, scales);
  sb_arena_free(&scratch);
  return status;
}

static sb_status set_up_solver(sb_recipe_engine *e, sb_report *report) {
  const double start = sb_seconds();
  sb_part *solver = NULL;
  SB_TRY(retire_solver(e));
  SB_ALLOC(e->solver_arena, e->system, 1);
  SB_TRY(sb_system_renew(e->solver_arena, e->base, e->storage, e->system));
  e->system->rhs = e->residual;
  report->assembly_seconds = sb_seconds() - start;
  const sb_target whole = sb_system_target(e->system, SB_WHOLE_SYSTEM);
  SB_TRY(sb_part_build(e->solver_arena, NULL, e->recipe, &whole, &solver));
  report->setup_seconds = solver->setup_seconds;
  e->solver = solver;
  return SB_OK;
}

static sb_status correct(sb_arena *scratch, void *context, const sb_solver_options *options,
                         double *step, sb_report *report) {
  sb_recipe_engine *e = context;
  if (!e->solver || sb_uses_wind(&e->discretization->momentum))
    SB_TRY(set_up_solver(e, report));
  return sb_solve_prepared(scratch, e->system, &e->solver->method, e->solver->own, options, step,
                           report);
}

sb_flow_engine sb_recipe_engine_calls(sb_recipe_engine *engine) {
  return (sb_flow_engine){engine->discretization, measure, correct, engine};
}

const double *sb_recipe_engine_residual(const sb_recipe_engine *engine) {
  return engine->residual;
}
