#include "core/krylov/pcg.h"

#include "core/linalg/vector.h"

sb_status sb_pcg_prepare(sb_arena *arena, sb_pcg *pcg) {
  SB_ALLOC(arena, pcg->residual, pcg->matrix.rows);
  SB_ALLOC(arena, pcg->direction, pcg->matrix.rows);
  SB_ALLOC(arena, pcg->work, pcg->matrix.rows);
  pcg->product = pcg->work;
  if (pcg->flexible)
    SB_ALLOC(arena, pcg->product, pcg->matrix.rows);
  return SB_OK;
}

sb_status sb_pcg_solve(sb_pcg *pcg, const double *b, double *x) {
  const sb_index n = pcg->matrix.rows;
  double *const r = pcg->residual;
  double *const p = pcg->direction;
  double *const work = pcg->work;       /* z = M⁻¹r */
  double *const product = pcg->product; /* A p, in the same place unless it is needed again */
  sb_zero(n, x);
  sb_copy(n, b, r);
  const double start = sb_norm(n, b);
  const double target = pcg->tolerance * start;
  double previous_rho = 1;
  double curvature = 1;
  double least = 0;
  int counted = 0;
  pcg->converged = target == 0;
  for (int step = 0; step < pcg->max_iterations && !pcg->converged; step++) {
    SB_TRY(sb_apply(&pcg->preconditioner, r, work));
    const double rho = sb_dot(n, r, work);
    /* The flexible form makes p conjugate to the last direction, whatever z is. */
    const double beta = step == 0       ? 0
                        : pcg->flexible ? -sb_dot(n, work, product) / curvature
                                        : rho / previous_rho;
    sb_axpby(n, 1, work, beta, p);
    SB_TRY(sb_apply(&pcg->matrix, p, product));
    curvature = sb_dot(n, p, product);
    if (!(curvature > 0 && rho > 0))
      return SB_FAIL(SB_BREAKDOWN, "PCG broke down: its matrix or preconditioner is not positive "
                                   "definite in floating point");
    double norm = sb_krylov_step(n, rho / curvature, p, x, -rho / curvature, product, 1, r);
    if (pcg->projection.apply) {
      SB_TRY(sb_apply(&pcg->projection, r, work));
      sb_copy(n, work, r);
      norm = sb_norm(n, r);
    }
    pcg->converged = norm <= target;
    previous_rho = rho;
    if (!pcg->best || step == 0 || norm < least) {
      least = norm;
      counted = step + 1;
      if (pcg->best)
        sb_copy(n, x, pcg->best);
    }
    if (pcg->monitor && !pcg->monitor(pcg->context, norm / start))
      break;
  }
  if (pcg->best && counted > 0)
    sb_copy(n, pcg->best, x);
  pcg->total_iterations += counted;
  return SB_OK;
}

static sb_status apply(void *context, const double *x, double *y) {
  return sb_pcg_solve(context, x, y);
}

sb_operator sb_pcg_operator(sb_pcg *pcg) {
  return (sb_operator){pcg->matrix.rows, apply, pcg};
}
