#include "spectra/iterative.h"

#include "core/linalg/vector.h"

#include <math.h>

enum {
  ATTEMPTS = 3,
  BASIS = 30,
  RESTARTS = 40,
  SHORT_BASIS = 12,
  INVERSE_STEPS = 3,
  MAX_ROUNDS = 16,
  MAX_WIDENINGS = 40
};

/* The relative residual aimed at, and the one that is enough to place a shift. */
static const double aim = 2e-9;
static const double rough = 1e-3;

/* A failed attempt is repeated from another vector with twice the basis. */
static sb_status persist(sb_arena *arena, sb_lanczos lanczos, double *vector) {
  sb_status status = sb_lanczos_solve(arena, &lanczos, vector);
  for (int attempt = 1; attempt < ATTEMPTS && status == SB_NOT_CONVERGED; attempt++) {
    lanczos.basis *= 2;
    lanczos.restarts *= 2;
    sb_fill_random(lanczos.inner.rows, attempt, vector);
    status = sb_lanczos_solve(arena, &lanczos, vector);
  }
  return status;
}

/* Lanczos on K M⁻¹, whose eigenvectors are the M x. */
static sb_status run_plain(sb_arena *arena, const sb_pencil *pencil, sb_end end, double tolerance,
                           sb_eigenpair *pair) {
  SB_TRY(persist(arena, (sb_lanczos){pencil->k, pencil->m_inverse, end, tolerance, BASIS, RESTARTS},
                 pair->m_x));
  return sb_eigenpair_from_image(pencil, pair->m_x, pair);
}

/* Lanczos on `inverse` M, whose eigenvectors are the x. */
static sb_status run_inverted(sb_arena *arena, const sb_pencil *pencil, sb_operator inverse,
                              sb_end end, double tolerance, int basis, sb_eigenpair *pair) {
  SB_TRY(
      persist(arena, (sb_lanczos){inverse, pencil->m, end, tolerance, basis, RESTARTS}, pair->x));
  SB_TRY(sb_apply(&pencil->m, pair->x, pair->m_x));
  return sb_eigenpair_measure(pencil, pair);
}

/* Factors at `distance` beyond `value`, or as much further as it takes to leave the spectrum. */
static sb_status shift_past(sb_arena *arena, const sb_pencil *pencil, sb_end end, double value,
                            double distance, double *sigma, sb_operator *inverse) {
  for (int widening = 0; widening < MAX_WIDENINGS; widening++) {
    *sigma = value + end * ldexp(distance, 2 * widening);
    const sb_status status = sb_shift_beyond(arena, &pencil->shifts, end, *sigma, inverse);
    if (status != SB_NOT_DEFINITE)
      return status;
  }
  return SB_FAIL(SB_NOT_CONVERGED, "no shift beyond the spectrum was found");
}

/* Tries the caller's guess, and otherwise places the shift by a rough Lanczos run. */
static sb_status first_shift(sb_arena *arena, const sb_pencil *pencil, const sb_eigen_query *query,
                             sb_eigenpair *pair, double *sigma, sb_operator *inverse) {
  *sigma = query->from;
  const sb_status status =
      isnan(*sigma) ? SB_NOT_DEFINITE
                    : sb_shift_beyond(arena, &pencil->shifts, query->end, *sigma, inverse);
  if (status != SB_NOT_DEFINITE)
    return status;
  SB_TRY(run_plain(arena, pencil, query->end, rough, pair));
  return shift_past(arena, pencil, query->end, pair->value,
                    fmax(pair->residual, aim) * fabs(pair->value), sigma, inverse);
}

/* Shift and invert, with the shift drawn nearer while progress is slow. Each Cholesky factorization
 * proves that no eigenvalue lies beyond its shift, so the end cannot be missed by more than that.
 */
static sb_status close_in(sb_arena *arena, const sb_pencil *pencil, const sb_eigen_query *query,
                          sb_eigenpair *pair) {
  double sigma = NAN;
  sb_operator inverse;
  SB_TRY(first_shift(arena, pencil, query, pair, &sigma, &inverse));
  /* After a very near shift, a few steps of inverse iteration are all that it takes. */
  for (int step = 0; step < INVERSE_STEPS && pair->residual > aim; step++) {
    SB_TRY(sb_apply(&inverse, pair->m_x, pair->x));
    SB_TRY(sb_apply(&pencil->m, pair->x, pair->m_x));
    SB_TRY(sb_eigenpair_measure(pencil, pair));
  }
  bool shifted = false;
  for (int round = 0; round < MAX_ROUNDS && pair->residual > aim; round++) {
    const double before = pair->residual;
    SB_TRY(run_inverted(arena, pencil, inverse, SB_HIGHEST, rough, SHORT_BASIS, pair));
    if (shifted && pair->residual > before / 2 && pair->residual <= SB_EIGEN_RESIDUAL_LIMIT)
      break; /* a nearer shift gained nothing: this is the floor that rounding sets */
    shifted = pair->residual > fmax(before / 30, aim);
    if (shifted)
      SB_TRY(shift_past(arena, pencil, query->end, pair->value,
                        fmax(2 * rough * fabs(sigma - pair->value), aim * fabs(pair->value)),
                        &sigma, &inverse));
  }
  return SB_OK;
}

/* The eigenvalue next to σ gives the end 1/(λ − σ) of the inverse. */
static sb_status invert_inside(sb_arena *arena, const sb_pencil *pencil,
                               const sb_eigen_query *query, sb_eigenpair *pair) {
  sb_operator inverse;
  SB_TRY(sb_shift_inside(arena, &pencil->shifts, query->from, &inverse));
  return run_inverted(arena, pencil, inverse, query->end == SB_LOWEST ? SB_HIGHEST : SB_LOWEST,
                      aim / 100, BASIS, pair);
}

static sb_status iterate(sb_arena *arena, const sb_pencil *pencil, const sb_eigen_query *query,
                         sb_eigenpair *pair) {
  /* If a random vector is an eigenvector, K is a multiple of M, on which ARPACK breaks down. */
  sb_fill_random(pencil->k.rows, 0, pair->m_x);
  SB_TRY(sb_eigenpair_from_image(pencil, pair->m_x, pair));
  if (pair->residual <= aim && !query->inside)
    return SB_OK;
  if (query->inside)
    return invert_inside(arena, pencil, query, pair);
  if (pencil->shifts.schur && query->end == SB_LOWEST)
    return run_plain(arena, pencil, query->end, aim, pair);
  return close_in(arena, pencil, query, pair);
}

sb_status sb_eigen_iterate(sb_arena *arena, const sb_pencil *pencil, const sb_eigen_query *query,
                           sb_eigenpair *pair) {
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  const sb_status status = iterate(scratch, pencil, query, pair);
  sb_arena_free(scratch);
  return status;
}
