#include "core/krylov/iteration.h"

#include "core/base/resources.h"
#include "core/linalg/vector.h"

#include <math.h>

/* No recurrence tracks the true residual further than this within one cycle. */
static const double deepest_first_cycle = 1e-14;
/* A later cycle corrects rounding. It aims this far below where it starts, at most and at least. */
static const double deepest_later_cycle = 1e-6;
static const double shallowest_later_cycle = 0.5;

/* If the first cycle misses the tolerance by less than this factor, the second aims only as far
 * below it. To halve the residual would add 4% to a slow solver's count, by the luck of rounding.
 */
static const double near_miss = 1.1;

static const double report_seconds = 10;

/* A solve has stalled if it does not move in its first steps, or later gains less than a tenth in
 * several times the steps that it has needed so far. MINRES's true residual has long plateaus. */
enum { FIRST_PATIENCE = 300, LEAST_PATIENCE = 2000, PATIENCE_FACTOR = 4, BLOCK_STEPS = 100 };

sb_watch sb_watch_start(sb_progress *progress) {
  const double now = sb_seconds();
  return (sb_watch){.progress = progress, .start = now, .reported = now, .best = 1};
}

static void follow_level(sb_watch *watch, int step, double residual) {
  watch->logarithms += log(residual);
  if (step % BLOCK_STEPS != 0)
    return;
  const double mean = exp(watch->logarithms / BLOCK_STEPS);
  watch->logarithms = 0;
  if (mean < SB_STAGNATION * watch->level) {
    watch->level = mean;
    watch->gain_step = step;
  }
  watch->level = fmax(watch->level, mean);
}

bool sb_watch_step(sb_watch *watch, int step, double residual) {
  if (watch->progress && sb_seconds() > watch->reported + report_seconds) {
    watch->reported = sb_seconds();
    watch->progress(step, residual, watch->reported - watch->start);
  }
  if (residual < SB_STAGNATION * watch->best) {
    watch->best = residual;
    watch->gain_step = step;
  }
  follow_level(watch, step, residual);
  const bool moved = watch->gain_step > 0 || SB_STAGNATION * watch->level > 1;
  const int64_t patience =
      moved ? SB_MAX(LEAST_PATIENCE, (int64_t)PATIENCE_FACTOR * watch->gain_step) : FIRST_PATIENCE;
  watch->stalled = step - watch->gain_step >= patience;
  return !watch->stalled;
}

bool sb_iteration_step(sb_iteration *iteration, double residual_norm, double target) {
  const int step = ++iteration->iterations;
  iteration->history[step] = residual_norm / iteration->rhs_norm;
  return sb_watch_step(&iteration->watch, step, iteration->history[step]) &&
         residual_norm > target && step < iteration->max_iterations;
}

double sb_balanced_norm(const sb_iteration *iteration, const double *r, double plain) {
  const sb_index split = iteration->matrix.rows - iteration->kernel_size;
  return iteration->balance == 1
             ? plain
             : hypot(sb_norm(split, r),
                     iteration->balance * sb_norm(iteration->kernel_size, r + split));
}

void sb_scale_last_rows(const sb_iteration *iteration, double factor, double *r) {
  double *last = r + iteration->matrix.rows - iteration->kernel_size;
  if (factor != 1)
    sb_scale(iteration->kernel_size, factor, last, last);
}

static bool follows_near_miss(int cycles, double tolerance, double residual) {
  return cycles == 1 && residual < near_miss * tolerance;
}

double sb_cycle_target(int cycles, double tolerance, double residual) {
  if (cycles == 0)
    return fmax(tolerance, deepest_first_cycle);
  if (follows_near_miss(cycles, tolerance, residual))
    return tolerance * tolerance / residual;
  return fmin(fmax(tolerance, deepest_later_cycle * residual), shallowest_later_cycle * residual);
}

sb_stop sb_stop_after_cycle(int cycles, double tolerance, double before, double after,
                            bool at_limit) {
  if (at_limit)
    return SB_ITERATION_LIMIT;
  return cycles > 0 && !follows_near_miss(cycles, tolerance, before) &&
                 after > SB_STAGNATION * before
             ? SB_STAGNATED
             : SB_CONVERGED;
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
  it->rhs_norm = sb_balanced_norm(it, b, sb_norm(n, b));
  if (!isfinite(it->rhs_norm))
    return SB_FAIL(SB_BAD_INPUT, "the right-hand side is not finite");
  it->iterations = it->cycles = 0;
  it->history[0] = it->residual = it->rhs_norm > 0;
  it->stop = SB_CONVERGED;
  while (it->residual > it->tolerance && it->stop == SB_CONVERGED) {
    const double before = it->residual;
    /* Rounding leaves a part along the kernel, which no step could remove. */
    sb_project_ranges(it->closed, it->kernel, it->kernel, r + n - it->kernel_size);
    sb_zero(n, correction);
    SB_TRY(method->cycle(method->context, it,
                         it->rhs_norm * sb_cycle_target(it->cycles, it->tolerance, before), r,
                         correction));

    sb_project_ranges(it->closed, it->kernel, it->kernel_normal, correction + n - it->kernel_size);
    sb_axpby(n, 1, correction, 1, x);
    SB_TRY(sb_apply(&it->matrix, x, r));
    it->history[it->iterations] = it->residual =
        sb_balanced_norm(it, r, sb_axpby_norm(n, 1, b, -1, r)) / it->rhs_norm;
    if (!isfinite(it->residual))
      return SB_FAIL(SB_BREAKDOWN, "the residual is not finite after %d iterations",
                     it->iterations);
    if (it->residual > it->tolerance)
      it->stop = it->watch.stalled
                     ? SB_STALLED
                     : sb_stop_after_cycle(it->cycles, it->tolerance, before, it->residual,
                                           it->iterations >= it->max_iterations);
    it->cycles++;
  }
  sb_arena_free(scratch);
  it->work = NULL;
  return SB_OK;
}

static sb_status refine(void *context, sb_iteration *iteration, double target, double *r,
                        double *x) {
  (void)context;
  (void)target;
  iteration->iterations++;
  return sb_apply(&iteration->preconditioner, r, x);
}

const sb_method sb_refinement = {0, refine};
