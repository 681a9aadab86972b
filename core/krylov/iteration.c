#include "core/krylov/iteration.h"

#include "core/linalg/vector.h"

#include <math.h>

/* No recurrence tracks the true residual further than this within one cycle. */
static const double deepest_first_cycle = 1e-14;
/* A later cycle corrects rounding. It aims this far below where it starts, at most and at least. */
static const double deepest_later_cycle = 1e-6;
static const double shallowest_later_cycle = 0.5;
/* A cycle that leaves more of the residual than this has met the floor. */
static const double stagnation = 0.9;

bool sb_iteration_step(sb_iteration *iteration, double residual_norm, double target) {
  iteration->history[++iteration->iterations] = residual_norm / iteration->rhs_norm;
  return iteration->gauge * residual_norm > target &&
         iteration->iterations < iteration->max_iterations;
}

static double weighted_norm(const sb_iteration *it, double weight, const double *r) {
  const sb_index split = it->matrix.rows - it->kernel_size;
  return hypot(sb_norm(split, r), weight * sb_norm(it->kernel_size, r + split));
}

void sb_iteration_gauge(sb_iteration *iteration, const double *r) {
  const sb_iteration *it = iteration;
  if (it->balance != 1)
    iteration->gauge = fmax(weighted_norm(it, it->balance, r) / it->balanced_rhs_norm *
                                it->rhs_norm / weighted_norm(it, 1, r),
                            1);
}

double sb_cycle_target(int cycles, double tolerance, double residual) {
  if (cycles == 0)
    return fmax(tolerance, deepest_first_cycle);
  return fmin(fmax(tolerance, deepest_later_cycle * residual), shallowest_later_cycle * residual);
}

sb_stop sb_stop_after_cycle(int cycles, double before, double after, bool at_limit) {
  if (at_limit)
    return SB_ITERATION_LIMIT;
  return cycles > 0 && after > stagnation * before ? SB_STAGNATED : SB_CONVERGED;
}

sb_status sb_iterate(sb_arena *arena, const sb_method *method, sb_iteration *iteration,
                     const double *b, double *x) {
  sb_iteration *const it = iteration;
  const sb_index n = it->matrix.rows;
  sb_arena *scratch = NULL;
  double *r = NULL;
  double *correction = NULL;
  SB_ALLOC(arena, it->history, (size_t)it->max_iterations + 1);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, it->work, (size_t)method->work_vectors * n);
  SB_ALLOC(scratch, r, n);
  SB_ALLOC(scratch, correction, n);
  sb_zero(n, x);
  sb_copy(n, b, r);
  it->rhs_norm = sb_norm(n, b);
  if (!isfinite(it->rhs_norm))
    return SB_FAIL(SB_BAD_INPUT, "the right-hand side is not finite");
  it->iterations = it->cycles = 0;
  it->balanced_rhs_norm = weighted_norm(it, it->balance, b);
  it->gauge = 1;
  it->history[0] = it->residual = it->worst_residual = it->rhs_norm > 0;
  it->stop = SB_CONVERGED;
  while (it->worst_residual > it->tolerance && it->stop == SB_CONVERGED) {
    const double before = it->worst_residual;
    /* Rounding leaves a part along the kernel, which no step could remove. */
    if (it->kernel)
      sb_project_out(it->kernel_size, it->kernel, it->kernel, r + n - it->kernel_size);
    sb_zero(n, correction);
    SB_TRY(method->cycle(it, it->rhs_norm * sb_cycle_target(it->cycles, it->tolerance, before), r,
                         correction));

    if (it->kernel)
      sb_project_out(it->kernel_size, it->kernel, it->kernel_normal,
                     correction + n - it->kernel_size);
    sb_axpby(n, 1, correction, 1, x);
    SB_TRY(sb_apply(&it->matrix, x, r));
    it->history[it->iterations] = it->residual = sb_axpby_norm(n, 1, b, -1, r) / it->rhs_norm;
    if (!isfinite(it->residual))
      return SB_FAIL(SB_BREAKDOWN, "the residual is not finite after %d iterations",
                     it->iterations);
    sb_iteration_gauge(it, r);
    it->worst_residual = it->gauge * it->residual;
    if (it->worst_residual > it->tolerance)
      it->stop = sb_stop_after_cycle(it->cycles, before, it->worst_residual,
                                     it->iterations >= it->max_iterations);
    it->cycles++;
  }
  sb_arena_free(scratch);
  it->work = NULL;
  return SB_OK;
}

static sb_status refine(sb_iteration *iteration, double target, double *r, double *x) {
  (void)target;
  iteration->iterations++;
  return sb_apply(&iteration->preconditioner, r, x);
}

const sb_method sb_refinement = {0, refine};
