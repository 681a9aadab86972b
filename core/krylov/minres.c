/* Preconditioned MINRES (Paige and Saunders). Lanczos gives 𝒜 Z = V T with Z = M⁻¹V, and x is
 * built from the z that were really used. The relation then holds for an inexact M too, and so does
 * the recurrence of the true residual, r ← s² r + c η v, with the new rotation (c, s). */
#include "core/krylov/iteration.h"

#include "core/linalg/vector.h"

#include <float.h>
#include <math.h>

enum { V, V_OLD, Z, Z_NEW, W, W_OLD, WORK_VECTORS };

static void swap(double **a, double **b) {
  double *kept = *a;
  *a = *b;
  *b = kept;
}

/* z = M⁻¹v and *length = √(v·z); both vectors are then divided by the length. */
static sb_status normalize(const sb_operator *preconditioner, double *v, double *z,
                           double *length) {
  const sb_index n = preconditioner->rows;
  SB_TRY(sb_apply(preconditioner, v, z));
  const double square = sb_dot(n, v, z);
  if (!(square >= 0))
    return SB_FAIL(SB_BREAKDOWN, "MINRES broke down: the preconditioner is not positive definite");
  *length = sqrt(square);
  if (square > 0)
    sb_scale_both(n, 1 / *length, v, z);
  return SB_OK;
}

static sb_status cycle(void *context, sb_iteration *it, double target, double *r, double *x) {
  (void)context;
  const sb_index n = it->matrix.rows;
  double *vector[WORK_VECTORS];
  for (int i = 0; i < WORK_VECTORS; i++)
    sb_zero(n, vector[i] = sb_work_vector(it, i));
  double eta = 0; /* ± the residual in the norm of M⁻¹ */
  sb_copy(n, r, vector[V]);
  SB_TRY(normalize(&it->preconditioner, vector[V], vector[Z], &eta));
  const double exhausted = DBL_EPSILON * eta;
  double beta = 0;
  double c = 1;
  double s = 0;
  double c_old = 1;
  double s_old = 0;
  for (bool going = true; going && fabs(eta) > exhausted;) {
    /* Lanczos: β_new v_new = 𝒜z − α v − β v_old, with α taken after the older term is gone. */
    SB_TRY(sb_apply(&it->matrix, vector[Z], vector[Z_NEW]));
    const double alpha = sb_axpby_dot(n, 1, vector[Z_NEW], -beta, vector[V_OLD], vector[Z]);
    sb_axpby(n, -alpha, vector[V], 1, vector[V_OLD]);
    swap(&vector[V], &vector[V_OLD]);
    double beta_new = 0;
    SB_TRY(normalize(&it->preconditioner, vector[V], vector[Z_NEW], &beta_new));

    /* The new column of T's QR factorization is (second, first, diagonal). */
    const double second = s_old * beta;
    const double first = s * alpha + c_old * c * beta;
    const double unrotated = c * alpha - c_old * s * beta;
    const double diagonal = hypot(unrotated, beta_new);
    if (!(diagonal > 0))
      break;
    c_old = c;
    s_old = s;
    c = unrotated / diagonal;
    s = beta_new / diagonal;

    sb_axpbypcz(n, 1 / diagonal, vector[Z], -first / diagonal, vector[W], -second / diagonal,
                vector[W_OLD]);
    swap(&vector[W], &vector[W_OLD]);
    swap(&vector[Z], &vector[Z_NEW]);
    const double norm = sb_krylov_step(n, c * eta, vector[W], x, -s * c * eta, vector[V], s * s, r);
    eta *= -s;
    beta = beta_new;
    going = sb_iteration_step(it, sb_balanced_norm(it, r, norm), target);
  }
  return SB_OK;
}

const sb_method sb_minres = {WORK_VECTORS, cycle};
