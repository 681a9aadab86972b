/* Preconditioned conjugate gradients, from a zero guess to a relative 2-norm residual. */
#ifndef SB_CORE_KRYLOV_PCG_H
#define SB_CORE_KRYLOV_PCG_H

#include "core/base/arena.h"
#include "core/linalg/operator.h"

typedef struct {
  sb_operator matrix, preconditioner;
  double tolerance;
  int max_iterations; /* reaching it is no error: see `converged` */
  bool flexible;      /* the preconditioner is not linear */
  /* Optional work space. With it, a solve that reaches the limit returns its iterate of least
   * residual, and counts that iterate's number, as MATLAB's pcg does. */
  double *best;

  /* Optional, for a preconditioner with a kernel: it takes that part out of each new residual
   * (Gould, Hribar and Nocedal). */
  sb_operator projection;

  /* Optional. It sees the relative residual of each step, and stops the solve by returning false.
   */
  bool (*monitor)(void *context, double reduction);
  void *context;

  /* Set by the solves. */
  int64_t total_iterations;
  bool converged;
  double *residual, *direction, *work, *product;
} sb_pcg;

/* Allocates the work space, once the first five members are set. */
sb_status sb_pcg_prepare(sb_arena *arena, sb_pcg *pcg);

sb_status sb_pcg_solve(sb_pcg *pcg, const double *b, double *x);

/* The solve as an operator. It is not linear. */
sb_operator sb_pcg_operator(sb_pcg *pcg);

#endif
