/* The outer iteration that every solver shares. A method runs in cycles. After each, the true
 * residual is recomputed, and only that can end the solve as converged. */
#ifndef SB_CORE_KRYLOV_ITERATION_H
#define SB_CORE_KRYLOV_ITERATION_H

#include "core/base/arena.h"
#include "core/linalg/operator.h"
#include "core/linalg/vector.h"

typedef enum {
  SB_CONVERGED,
  SB_ITERATION_LIMIT,
  SB_STAGNATED, /* a whole cycle gained nothing: rounding sets a floor above the tolerance */
  SB_STALLED    /* see sb_watch */
} sb_stop;

/* To leave more of the residual than this is to gain nothing. */
#define SB_STAGNATION 0.9

/* Told of a long solve's state, every few seconds. */
typedef void sb_progress(int step, double residual, double seconds);

/* Follows the steps of a solve: reports on a long one, and notices one that has stalled. */
typedef struct {
  sb_progress *progress; /* or NULL */
  double start, reported;
  double best; /* the relative residual, by gains of a tenth */
  /* MINRES's true residual can dip early, rise, and then fall for thousands of steps before it is
   * as low again. So a fall of its geometric mean over a block of steps is a gain too. */
  double level;      /* the highest such mean since the last gain */
  double logarithms; /* their sum in this block */
  int gain_step;
  bool stalled;
} sb_watch;

sb_watch sb_watch_start(sb_progress *progress);

/* False once the solve has stalled. */
bool sb_watch_step(sb_watch *watch, int step, double residual);

typedef struct {
  sb_operator matrix, preconditioner;
  /* The matrix may be singular, with a null vector for each of some ranges of its last
   * `kernel_size` entries. There x is kept orthogonal to `kernel_normal`. */
  sb_ranges closed;
  const double *kernel, *kernel_normal;
  sb_index kernel_size;
  /* Those last rows do not scale with the viscosity as the others do, so far from ν = 1 the plain
   * norm overlooks one block or the other. Every norm is taken with them multiplied by this. */
  double balance;
  double tolerance;
  int max_iterations;
  sb_watch watch;
  /* Results. */
  sb_stop stop;
  int iterations, cycles;
  double residual; /* ‖b − 𝒜x‖₂ / ‖b‖₂, recomputed */
  double *history; /* the same after 0 … iterations steps, by recurrence within a cycle */
  /* For the method. */
  double rhs_norm;
  double *work;
} sb_iteration;

typedef struct {
  int work_vectors;
  /* Adds to x, which arrives as zero, until ‖r − 𝒜x‖₂ ≤ target by its own account, or until
   * it must stop. It may overwrite r. */
  sb_status (*cycle)(void *context, sb_iteration *iteration, double target, double *r, double *x);
  void *context;
} sb_method;

/* MINRES, for a positive definite preconditioner, which may be an inner iteration. */
extern const sb_method sb_minres;

/* Restarted flexible GMRES, preconditioned on the right, so that it minimizes the true residual. */
sb_status sb_gmres_create(sb_arena *arena, int restart, sb_method *method);

/* Iterative refinement, for a preconditioner that is a solver by itself. */
extern const sb_method sb_refinement;

/* Solves from a zero guess. Stopping short of the tolerance is no error: see `stop`. */
sb_status sb_iterate(sb_arena *arena, const sb_method *method, sb_iteration *iteration,
                     const double *b, double *x);

/* For a method: its work vector number i. */
static inline double *sb_work_vector(const sb_iteration *iteration, int i) {
  return iteration->work + (size_t)i * iteration->matrix.rows;
}

/* For a method: the norm of a residual whose plain 2-norm is `plain`. */
double sb_balanced_norm(const sb_iteration *iteration, const double *r, double plain);

/* For a method: multiplies the last rows by a factor. */
void sb_scale_last_rows(const sb_iteration *iteration, double factor, double *r);

/* For a method: counts a step that left this residual norm. True if the cycle should go on. */
bool sb_iteration_step(sb_iteration *iteration, double residual_norm, double target);

/* The policy of sb_iterate(), for a solver that brings its own vectors. `cycles` counts the earlier
 * ones. The first gives the relative residual to aim at; the second judges a cycle that left the
 * residual above the tolerance, where SB_CONVERGED says to go on. */
double sb_cycle_target(int cycles, double tolerance, double residual);
sb_stop sb_stop_after_cycle(int cycles, double tolerance, double before, double after,
                            bool at_limit);

#endif
