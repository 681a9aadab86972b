#include "harness/petsc/solver.h"

#include "core/base/resources.h"
#include "core/krylov/floor.h"

/* MINRES knows its residual only in the preconditioner's norm. The true one costs a product, so it
 * is taken every few steps, and at each once it is near. */
enum { CHECK_EVERY = 8 };
static const double near_target = 3;

typedef struct {
  const distributed_system *system;
  Vec residual, correction, work[2];
  double rhs_norm, target;
  bool estimates_true_norm; /* as GMRES does with the preconditioner on the right */
  sb_watch watch;
  sb_floor_watch floor;
  double checked; /* the true residual at the last check */
  double scale;   /* that over the method's own */
  int iterations, max_iterations;
  double *history;
} progress;

static PetscErrorCode true_norm(KSP ksp, progress *p, double *norm) {
  Vec x = NULL;
  PetscErrorCode code = KSPBuildSolution(ksp, p->work[0], &x);
  code = code ? code : MatMult(p->system->saddle, x, p->work[1]);
  code = code ? code : VecAXPY(p->work[1], -1, p->residual);
  return code ? code : VecNorm(p->work[1], NORM_2, norm);
}

/* A cycle ends at its target, or at the floor that rounding sets. A new one starts from the true
 * residual. */
static PetscErrorCode test(KSP ksp, PetscInt step, PetscReal estimate, KSPConvergedReason *reason,
                           void *context) {
  progress *p = context;
  double norm = p->estimates_true_norm ? estimate : step == 0 ? p->checked : p->scale * estimate;
  const bool known = p->estimates_true_norm || step == 0;
  const bool check = !known && (step % CHECK_EVERY == 0 || !(norm > near_target * p->target));
  const PetscErrorCode code = check ? true_norm(ksp, p, &norm) : 0;
  if (known || check) {
    p->scale = norm / estimate;
    p->checked = norm;
  }
  const int total = p->iterations + (int)step;
  p->history[SB_MIN(total, p->max_iterations)] = norm / p->rhs_norm;
  const bool going = sb_watch_step(&p->watch, total, p->checked / p->rhs_norm);
  const bool at_floor =
      sb_at_floor(&p->floor, (int)step, estimate, known || check ? norm / p->rhs_norm : NAN);
  if (!isfinite(norm))
    *reason = KSP_DIVERGED_NANORINF;
  else if (step > 0 && (p->checked <= p->target || at_floor))
    *reason = KSP_CONVERGED_RTOL;
  else if (total >= p->max_iterations || !going)
    *reason = KSP_DIVERGED_ITS;
  else
    *reason = KSP_CONVERGED_ITERATING;
  return code;
}

/* PETSc reads these, but test() takes the place of its own stopping test. */
static sb_status warn_of_idle_options(sb_warnings *warnings) {
  static const char *const names[] = {"-ksp_atol",
                                      "-ksp_divtol",
                                      "-ksp_min_it",
                                      "-ksp_convergence_test",
                                      "-ksp_converged_maxits",
                                      "-ksp_converged_use_initial_residual_norm",
                                      "-ksp_converged_use_min_initial_residual_norm"};
  for (int i = 0; i < SB_COUNT(names); i++) {
    PetscBool given = PETSC_FALSE;
    PETSC_TRY(PetscOptionsHasName(NULL, NULL, names[i], &given));
    if (given)
      sb_warn(warnings,
              "%s has no effect: a solve stops at the true relative residual of -ksp_rtol or --tol",
              names[i]);
  }
  return SB_OK;
}

/* Adds a correction with zero mean pressure to x, and recomputes the residual. */
static sb_status run_cycle(KSP ksp, progress *p, Vec x, double *norm) {
  const distributed_system *s = p->system;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt steps = 0;
  p->checked = *norm;
  if (s->null_space)
    PETSC_TRY(MatNullSpaceRemove(s->null_space, p->residual));
  PETSC_TRY(KSPSolve(ksp, p->residual, p->correction));
  PETSC_TRY(KSPGetConvergedReason(ksp, &reason));
  PETSC_TRY(KSPGetIterationNumber(ksp, &steps));
  if (reason == KSP_DIVERGED_PC_FAILED || reason == KSP_DIVERGED_NANORINF ||
      (reason < 0 && steps <= 1 && reason != KSP_DIVERGED_ITS))
    return SB_FAIL(SB_BREAKDOWN, "PETSc's solver stopped with %s", KSPConvergedReasons[reason]);
  p->iterations = SB_MIN(p->iterations + (int)SB_MAX(steps, 1), p->max_iterations);
  for (int i = 0; i < s->closed_pieces; i++) {
    double products[2];
    PETSC_TRY(VecMDot(s->weights[i], 2, (const Vec[]){p->correction, s->kernels[i]}, products));
    PETSC_TRY(VecAXPY(p->correction, -products[0] / products[1], s->kernels[i]));
  }
  PETSC_TRY(VecAXPY(x, 1, p->correction));
  PETSC_TRY(MatMult(s->saddle, x, p->residual));
  PETSC_TRY(VecAYPX(p->residual, -1, s->rhs));
  PETSC_TRY(VecNorm(p->residual, NORM_2, norm));
  return isfinite(*norm) ? SB_OK
                         : SB_FAIL(SB_BREAKDOWN, "the residual is not finite after %d iterations",
                                   p->iterations);
}

/* -ksp_rtol and -ksp_max_it override the command's own limits, as any PETSc option does. */
static sb_status create_progress(sb_arena *arena, const distributed_system *s,
                                 sb_solver_options *options, progress **result) {
  progress *p = NULL;
  PetscInt limit = options->max_iterations;
  PetscBool has_tolerance = PETSC_FALSE;
  PETSC_TRY(PetscOptionsGetReal(NULL, NULL, "-ksp_rtol", &options->tolerance, &has_tolerance));
  options->accepts_floor = options->accepts_floor && !has_tolerance;
  PETSC_TRY(PetscOptionsGetInt(NULL, NULL, "-ksp_max_it", &limit, NULL));
  options->max_iterations = (int)limit;
  SB_TRY(sb_check_solver_options(options));
  SB_ALLOC(arena, p, 1);
  *p = (progress){s, .max_iterations = options->max_iterations};
  SB_ALLOC(arena, p->history, (size_t)p->max_iterations + 1);
  Vec *const vectors[] = {&p->residual, &p->correction, &p->work[0], &p->work[1]};
  for (int i = 0; i < SB_COUNT(vectors); i++) {
    SB_TRY(own_object(arena, vectors[i]));
    PETSC_TRY(VecDuplicate(s->rhs, vectors[i]));
  }
  PETSC_TRY(VecCopy(s->rhs, p->residual));
  PETSC_TRY(VecNorm(s->rhs, NORM_2, &p->rhs_norm));
  *result = p;
  return isfinite(p->rhs_norm) ? SB_OK : SB_FAIL(SB_BAD_INPUT, "the right-hand side is not finite");
}

/* `changed` becomes [0; p], or x with random signs. */
static sb_status alter_solution(const distributed_system *s, Vec x, bool scatter, Vec changed) {
  PetscInt first = 0;
  PetscInt end = 0;
  double *values = NULL;
  PETSC_TRY(VecCopy(x, changed));
  PETSC_TRY(VecGetOwnershipRange(changed, &first, &end));
  PETSC_TRY(VecGetArray(changed, &values));
  if (scatter)
    sb_scatter_signs((sb_index)(end - first), first, values, values);
  else
    sb_zero(own_count(s->layout, SB_VELOCITIES), values);
  return petsc_status(VecRestoreArray(changed, &values));
}

sb_status find_scales(const distributed_system *system, Vec x, const Vec work[2],
                      sb_solution_scales *scales) {
  const distributed_system *s = system;
  double load = 0;
  double velocity_load = 0;
  double terms = 0;
  PETSC_TRY(VecNorm(s->rhs, NORM_2, &load));
  SB_TRY(alter_solution(s, x, false, work[0]));
  PETSC_TRY(MatMult(s->saddle, work[0], work[1]));
  PETSC_TRY(VecAXPY(work[1], -1, s->rhs));
  PETSC_TRY(VecNorm(work[1], NORM_2, &velocity_load));
  SB_TRY(alter_solution(s, x, true, work[0]));
  PETSC_TRY(MatMult(s->saddle, work[0], work[1]));
  PETSC_TRY(VecNorm(work[1], NORM_2, &terms));
  *scales = (sb_solution_scales){velocity_load / load, terms / load};
  return SB_OK;
}

sb_status solve_distributed(sb_arena *arena, const distributed_system *system,
                            sb_solver_options *options, Vec solution, sb_report *report,
                            traffic *in_solve) {
  progress *p = NULL;
  KSP ksp = NULL;
  KSPNormType norm_type = KSP_NORM_DEFAULT;
  SB_TRY(create_progress(arena, system, options, &p));
  SB_TRY(warn_of_idle_options(&report->warnings));
  const double start = sb_seconds();
  SB_TRY(configure_ksp(arena, system, &ksp));
  PETSC_TRY(KSPSetTolerances(ksp, PETSC_DEFAULT, 0, PETSC_DEFAULT, p->max_iterations));
  PETSC_TRY(KSPSetConvergenceTest(ksp, test, p, NULL));
  PETSC_TRY(KSPGetNormType(ksp, &norm_type));
  p->estimates_true_norm = norm_type == KSP_NORM_UNPRECONDITIONED;
  SB_TRY(agree(SB_OK));
  const double ready = sb_seconds();
  const traffic after_setup = traffic_so_far();

  double norm = p->rhs_norm;
  p->watch = sb_watch_start(options->progress);
  report->stop = SB_CONVERGED;
  p->history[0] = norm > 0;
  while (norm > options->tolerance * p->rhs_norm && report->stop == SB_CONVERGED) {
    const double before = norm;
    p->target =
        sb_cycle_target(report->cycles, options->tolerance, norm / p->rhs_norm) * p->rhs_norm;
    SB_TRY(run_cycle(ksp, p, solution, &norm));
    p->history[p->iterations] = norm / p->rhs_norm;
    if (norm > options->tolerance * p->rhs_norm)
      report->stop = p->watch.stalled
                         ? SB_STALLED
                         : sb_stop_after_cycle(report->cycles, options->tolerance * p->rhs_norm,
                                               before, norm, p->iterations >= p->max_iterations);
    report->cycles++;
  }
  report->solve_seconds = sb_seconds() - ready;
  *in_solve = traffic_since(after_setup);
  report->setup_seconds = ready - start;
  report->iterations = p->iterations;
  report->residual = p->history[p->iterations];
  report->history = p->history;
  sb_solution_scales scales;
  SB_TRY(find_scales(system, solution, p->work, &scales));
  sb_assess(scales, options, report);
  return restore_units(system, solution);
}
