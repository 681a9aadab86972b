/* One mesh at many penalties. A is affine in C_pen, so it is assembled once, and every symbolic
 * factorization serves all penalties. */
#ifndef SB_SPECTRA_STUDY_H
#define SB_SPECTRA_STUDY_H

#include "core/solvers/run.h"
#include "spectra/bounds.h"
#include "spectra/eigen.h"

typedef struct {
  sb_discretization discretization;
  sb_eigen_method method;
  sb_system system;
  /* With convection, the system that is linearized at the solution; or NULL. All else is then of
   * the symmetric terms alone. */
  const sb_system *convected;
  sb_csr penalty;      /* ∂A/∂C_pen */
  double *unpenalized; /* the entries of A at C_pen = 0 */
  sb_symbolic a_factor, a_shifted, q_shifted, saddle_shifted;

  /* At the current penalty. */
  sb_arena *current;
  sb_csr saddle;              /* with the pattern of Q in its zero block */
  sb_interval schur;          /* [β₀², C_b²]; NaN until sb_study_constants() */
  const double *inf_sup_mode; /* the pressure that attains β₀ */
  double schur_residual;
} sb_study;

/* The study must not move afterwards. The settings' penalty is not used, and there is no
 * convection. */
sb_status sb_study_create(sb_arena *arena, const sb_settings *settings, sb_eigen_method method,
                          sb_study *study);

/* The same at the solution of a nonlinear problem, which is that of the cache's penalty alone. It
 * solves if the cache has not. */
sb_status sb_study_at_solution(sb_arena *arena, sb_system_cache *cache,
                               const sb_solver_options *options, sb_eigen_method method,
                               sb_study *study);

/* The one that is to be preconditioned. */
static inline const sb_system *sb_studied_system(const sb_study *study) {
  return study->convected ? study->convected : &study->system;
}

/* Moves to a penalty, or returns SB_NOT_COERCIVE. */
sb_status sb_study_choose(sb_study *study, double cpen);

/* Gives the system its right-hand side at the current penalty. */
sb_status sb_study_load(sb_study *study);

/* Makes a study of given blocks, at their penalty and with no kernel. */
sb_status sb_study_wrap(sb_arena *arena, const sb_blocks *blocks, sb_study *study);

#endif
