#include "spectra/critical.h"

#include "core/linalg/sliced.h"

enum { MAX_DOUBLINGS = 24, COARSE_MESHES = 3, EXTRAPOLATE_FROM = 128 };

/* A(c) = A(c₀) − (c₀ − c) P is first singular where 1/(c₀ − c) is the largest eigenvalue of
 * P x = θ A(c₀) x, for any coercive c₀. `guess` lies just above the answer, or is NaN. */
static sb_status solve(sb_study *study, double guess, double *cpen, double *residual) {
  double reference = sb_default_cpen(study->discretization.settings.degree);
  sb_status status = sb_study_choose(study, reference);
  for (int i = 0; i < MAX_DOUBLINGS && status == SB_NOT_COERCIVE; i++)
    status = sb_study_choose(study, reference *= 2);
  SB_TRY(status);
  sb_pencil pencil = {.m_inverse = study->system.a_inverse,
                      .m = study->system.a,
                      .shifts = {.k = &study->penalty,
                                 .m_first = &study->system.blocks.a,
                                 .symbolic = &study->a_shifted},
                      .method = study->method};
  sb_eigenpair pair;
  SB_TRY(sb_sliced_operator(study->current, &study->penalty, &pencil.k));
  SB_TRY(sb_eigen_extreme(study->current, &pencil, SB_HIGHEST,
                          guess < reference ? 1 / (reference - guess) : NAN, &pair));
  *cpen = reference - 1 / pair.value;
  *residual = pair.residual;
  return SB_OK;
}

/* The wall modes cluster ever closer on fine meshes, where each new shift costs a factorization.
 * Meshes 16, 8 and 4 times coarser place the first one well. */
static sb_status extrapolate(sb_arena *arena, const sb_study *study, double *guess) {
  double coarse[COARSE_MESHES];
  for (int i = 0; i < COARSE_MESHES; i++) {
    sb_settings settings = study->discretization.settings;
    sb_study *small = NULL;
    double residual = 0;
    settings.elements /= 16 / (int)ldexp(1, i);
    SB_ALLOC(arena, small, 1);
    SB_TRY(sb_study_create(arena, &settings, SB_BY_SIZE, small));
    SB_TRY(solve(small, NAN, &coarse[i], &residual));
    sb_arena_free(arena);
  }
  const double step = coarse[2] - coarse[1];
  const double rate = fmin(fmax(step / (coarse[1] - coarse[0]), 0.25), 0.5);
  *guess = coarse[2] + step * rate * (1 + rate) + 0.03 * fabs(step);
  return SB_OK;
}

sb_status sb_critical_penalty(sb_study *study, double *cpen, double *residual) {
  double guess = NAN;
  sb_arena scratch = {0};
  if (sb_norm(sb_csr_entries(&study->penalty), study->penalty.value) == 0) {
    *cpen = -INFINITY;
    *residual = 0;
    return SB_OK;
  }
  if (study->discretization.settings.elements >= EXTRAPOLATE_FROM &&
      !study->discretization.settings.by_direction[0] &&
      extrapolate(&scratch, study, &guess) != SB_OK)
    guess = NAN; /* it only saves time */
  sb_arena_free(&scratch);
  const sb_status status = solve(study, guess, cpen, residual);
  return status == SB_OK ? SB_OK : SB_FAIL(status, "the critical penalty: %s", sb_error_message());
}
