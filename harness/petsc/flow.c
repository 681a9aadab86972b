#include "harness/petsc/flow.h"

#include "core/base/resources.h"
#include "core/solvers/newton.h"
#include "core/transport/wind.h"
#include "harness/petsc/fields.h"

typedef struct {
  sb_arena *arena;
  layout *layout;
  distributed_flow *flow;
  Vec residual; /* the one that was measured last; NULL for Stokes flow */

} engine;

typedef struct {
  distributed_system system;
  Vec solution, work[2];
} objects;

static sb_status create_objects(sb_arena *arena, const layout *l, objects **result) {
  objects *o = NULL;
  SB_ALLOC(arena, o, 1);
  SB_TRY(agree(SB_OK));
  SB_TRY(distribute_system(arena, l, &o->system));
  SB_TRY(own_object(arena, &o->solution));
  PETSC_TRY(VecDuplicate(o->system.rhs, &o->solution));
  *result = o;
  return SB_OK;
}

static sb_status find_sizes(const distributed_system *system, sb_sizes *sizes) {
  const layout *l = system->layout;
  MatInfo info;
  *sizes = sb_discretization_sizes(&l->outline);
  sizes->n_u = sb_total_count(&l->partition, SB_VELOCITIES);
  sizes->n_p = sb_total_count(&l->partition, SB_PRESSURES);
  PETSC_TRY(MatGetInfo(system->blocks[0][0], MAT_GLOBAL_SUM, &info));
  sizes->nnz_a = (int64_t)info.nz_used;
  return SB_OK;
}

static sb_status solve_linear(sb_arena *arena, const engine *e, sb_solver_options *options,
                              double **solution, sb_report *report) {
  const double start = sb_seconds();
  traffic *sum = &e->flow->in_solves;
  objects *o = NULL;
  traffic in_solve;
  SB_TRY(create_objects(arena, e->layout, &o));
  report->assembly_seconds = sb_seconds() - start;
  SB_TRY(find_sizes(&o->system, &e->flow->report.sizes));
  if (e->residual)
    PETSC_TRY(VecCopy(e->residual, o->system.rhs));
  SB_TRY(solve_distributed(arena, &o->system, options, o->solution, report, &in_solve));
  *sum = (traffic){sum->messages + in_solve.messages, sum->bytes + in_solve.bytes,
                   sum->reductions + in_solve.reductions};
  return fetch_solution(arena, e->layout, o->solution, solution);
}

static sb_status correct(sb_arena *scratch, void *context, const sb_solver_options *options,
                         double *step, sb_report *report) {
  const engine *e = context;
  sb_solver_options own = *options;
  double *solution = NULL;
  SB_TRY(solve_linear(scratch, e, &own, &solution, report));
  sb_copy(e->layout->own.n_u + e->layout->own.n_p, solution, step);
  return SB_OK;
}

static sb_status find_residual(sb_arena *scratch, engine *e, const double *flow,
                               sb_flow_norms *norms, sb_solution_scales *scales) {
  objects *o = NULL;
  SB_TRY(create_objects(scratch, e->layout, &o));
  if (!e->residual)
    PETSC_TRY(VecDuplicate(o->system.rhs, &e->residual));
  SB_TRY(place_solution(e->layout, flow, o->solution));
  PETSC_TRY(MatMult(o->system.saddle, o->solution, e->residual));
  PETSC_TRY(VecAYPX(e->residual, -1, o->system.rhs));
  PETSC_TRY(VecNorm(e->residual, NORM_2, &norms->residual));
  PETSC_TRY(VecNorm(o->system.rhs, NORM_2, &norms->load));
  if (!scales)
    return SB_OK;
  for (int i = 0; i < SB_COUNT(o->work); i++) {
    SB_TRY(own_object(scratch, &o->work[i]));
    PETSC_TRY(VecDuplicate(o->system.rhs, &o->work[i]));
  }
  return find_scales(&o->system, o->solution, o->work, scales);
}

static sb_status measure(void *context, const double *flow, sb_flow_norms *norms,
                         sb_solution_scales *scales) {
  engine *e = context;
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(e->arena, &scratch));
  SB_TRY(find_residual(scratch, e, flow, norms, scales));
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status solve_nonlinear(engine *e, const sb_solver_options *options) {
  sb_discretization *d = &e->layout->own;
  distributed_flow *flow = e->flow;
  sb_newton *newton = NULL;
  SB_TRY(own_object(e->arena, &e->residual));
  SB_TRY(sb_background_create(e->arena, d));
  SB_ALLOC(e->arena, flow->coefficients, d->n_u + d->n_p);
  SB_TRY(sb_newton_create(e->arena, (sb_flow_engine){d, measure, correct, e}, options,
                          flow->coefficients, &flow->report, &newton));
  SB_TRY(sb_newton_solve(newton, 0));
  return sb_newton_finish(newton);
}

sb_status solve_flow(sb_arena *arena, layout *l, sb_solver_options *options,
                     distributed_flow *flow) {
  engine *e = NULL;
  SB_ALLOC(arena, e, 1);
  *e = (engine){arena, l, flow};
  *flow = (distributed_flow){
      .report = {.inner_mean_a = NAN, .inner_mean_q = NAN, .warnings = l->own.warnings}};
  return sb_is_nonlinear(&l->own.settings)
             ? solve_nonlinear(e, options)
             : solve_linear(arena, e, options, &flow->coefficients, &flow->report);
}
