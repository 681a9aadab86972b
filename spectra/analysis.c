#include "spectra/analysis.h"

#include "core/linalg/ic0.h"
#include "core/linalg/vector.h"
#include "spectra/mirror.h"
#include "spectra/schur.h"

#include <float.h>

static double noted(const sb_eigenpair *pair, double *residual) {
  *residual = fmax(*residual, pair->residual);
  return pair->value;
}

static sb_status block_range(sb_arena *arena, sb_study *study, sb_block_choice which,
                             const sb_block *block, sb_interval *range, double *residual) {
  if (block->exact) {
    *range = (sb_interval){1, 1};
    return SB_OK;
  }
  const sb_system *system = &study->system;
  const bool velocity = which == SB_VELOCITY_BLOCK;
  sb_pencil pencil = {.k = velocity ? system->a : system->q,
                      .m_inverse = block->inverse,
                      .m = block->product,
                      .method = study->method};
  if (block->matrix)
    pencil.shifts = (sb_shifts){.k = velocity ? &system->blocks.a : &system->blocks.q,
                                .m_first = block->matrix,
                                .symbolic = velocity ? &study->a_shifted : &study->q_shifted};
  const sb_status status = sb_eigen_range(arena, pencil, range, residual);
  return status == SB_OK
             ? SB_OK
             : SB_FAIL(status, "γ and Γ of %s: %s", velocity ? "A" : "Q", sb_error_message());
}

/* A deflated pencil has the constant pressures at its top, so they are left out and zeros put in.
 */
static sb_status whole_spectrum(sb_arena *arena, const sb_study *study, sb_pencil *pencil,
                                sb_depth depth, sb_analysis *analysis) {
  const sb_index n = study->system.saddle.rows;
  const sb_index n_p = study->system.n_p;
  const int zeros = study->system.closed.count;
  const sb_index negatives = n_p - zeros;
  const double *values = NULL;
  double *whole = NULL;
  SB_ALLOC(arena, whole, n);
  SB_TRY(depth == SB_WHOLE_CHECKED
             ? sb_eigen_all(arena, pencil, &analysis->residual, &values)
             : sb_mirrored_eigenvalues(arena, &study->discretization.patches->space, &pencil->k,
                                       &pencil->m_inverse, &values));
  const bool from_schur = pencil->k.rows == n_p;
  for (sb_index i = 0; i < n - zeros; i++)
    whole[i] = from_schur ? 1 : values[i];
  if (from_schur)
    for (sb_index i = 0; i < negatives; i++) {
      whole[i] = sb_negative_root(values[i]);
      whole[negatives + i] = 1 - whole[i];
    }
  sb_sort((size_t)n, whole);

  const sb_inclusion *limits = &analysis->limits;
  const double ends[][2] = {{whole[0], limits->negative.min},
                            {whole[negatives - 1], limits->negative.max},
                            {whole[from_schur ? n - negatives : n_p], limits->positive.min},
                            {whole[n - 1], limits->positive.max}};
  for (int i = 0; i < SB_COUNT(ends); i++)
    if (!(fabs(ends[i][0] - ends[i][1]) <= 2 * SB_EIGEN_RESIDUAL_LIMIT * fabs(ends[i][1])))
      return SB_FAIL(SB_NOT_CONVERGED,
                     "the whole spectrum has %.9g where the limiting eigenvalue is %.9g",
                     ends[i][0], ends[i][1]);
  analysis->whole = whole;
  return SB_OK;
}

static sb_status limits_by_schur(sb_arena *arena, sb_study *study, const sb_block *pressure,
                                 sb_pencil *pencil, sb_analysis *analysis) {
  sb_interval mu = study->schur;
  SB_TRY(sb_schur_pencil(arena, study, pressure, pencil));
  if (pressure->exact)
    SB_TRY(sb_deflate_pressure(arena, study, pressure, mu.max, pencil));
  else {
    sb_eigenpair lowest;
    sb_eigenpair highest;
    SB_TRY(sb_schur_range(arena, study, pressure, pencil, &lowest, &highest));
    mu = (sb_interval){noted(&lowest, &analysis->residual), noted(&highest, &analysis->residual)};
  }
  analysis->limits = sb_exact_velocity_limits(mu);
  return SB_OK;
}

/* Rounding alone leaves a residual of ε λmax / |λ|. Where that is the cause of a failure, says so.
 */
static sb_status find_beside_zero(sb_arena *arena, sb_pencil *pencil, sb_end end, double gap,
                                  double largest, sb_eigenpair *pair) {
  const sb_status status = sb_eigen_beside(arena, pencil, end, gap, pair);
  if (status == SB_NOT_CONVERGED &&
      DBL_EPSILON * largest > SB_EIGEN_RESIDUAL_LIMIT / 10 * fabs(pair->value))
    return SB_FAIL(status,
                   "the one next to zero is only about %.0e of the largest, too little for double "
                   "precision to confirm (%s); a preconditioner such as diag removes that spread",
                   fabs(pair->value) / largest, sb_error_message());
  return status;
}

/* The theorem's intervals place the shifts. Γ_A lies among the positive eigenvalues, so with the
 * kernel moved there one pencil serves all four limits. A whole spectrum wants the kernel at its
 * top. */
static sb_status limits_by_saddle(sb_arena *arena, sb_study *study, const sb_block_pair *blocks,
                                  sb_depth depth, sb_pencil *pencil, sb_analysis *analysis) {
  const sb_inclusion *inclusion = &analysis->inclusion;
  sb_inclusion *limits = &analysis->limits;
  sb_eigenpair pair;
  SB_TRY(sb_saddle_pencil(arena, study, blocks, pencil));
  const bool deflate_first = depth == SB_LIMITS && !pencil->shifts.k;
  if (deflate_first)
    SB_TRY(sb_deflate_pressure(arena, study, &blocks->pressure, analysis->velocity.max, pencil));
  SB_TRY(sb_eigen_extreme(arena, pencil, SB_HIGHEST, NAN, &pair));
  limits->positive.max = noted(&pair, &analysis->residual);
  if (!deflate_first)
    SB_TRY(sb_deflate_pressure(arena, study, &blocks->pressure, limits->positive.max, pencil));
  SB_TRY(sb_eigen_extreme(arena, pencil, SB_LOWEST, inclusion->negative.min, &pair));
  limits->negative.min = noted(&pair, &analysis->residual);
  SB_TRY(find_beside_zero(arena, pencil, SB_LOWEST, 0.999 * inclusion->positive.min,
                          limits->positive.max, &pair));
  limits->positive.min = noted(&pair, &analysis->residual);
  SB_TRY(find_beside_zero(arena, pencil, SB_HIGHEST, 0.9 * inclusion->negative.max,
                          limits->positive.max, &pair));
  limits->negative.max = noted(&pair, &analysis->residual);
  return SB_OK;
}

sb_status sb_analyze(sb_arena *arena, sb_study *study, const sb_block_pair *blocks, sb_depth depth,
                     sb_analysis *analysis) {
  const sb_interval unknown = {NAN, NAN};
  *analysis =
      (sb_analysis){unknown, unknown, unknown, {unknown, unknown}, {unknown, unknown}, NULL, NAN};
  SB_TRY(sb_study_constants(study));
  analysis->schur = study->schur;
  analysis->residual = study->schur_residual;
  SB_TRY(block_range(arena, study, SB_VELOCITY_BLOCK, &blocks->velocity, &analysis->velocity,
                     &analysis->residual));
  SB_TRY(block_range(arena, study, SB_PRESSURE_BLOCK, &blocks->pressure, &analysis->pressure,
                     &analysis->residual));
  analysis->inclusion =
      sb_theorem_inclusion(analysis->schur, analysis->velocity, analysis->pressure);
  if (depth == SB_BOUNDS_ONLY)
    return SB_OK;
  sb_pencil pencil;
  const sb_status status = blocks->velocity.exact
                               ? limits_by_schur(arena, study, &blocks->pressure, &pencil, analysis)
                               : limits_by_saddle(arena, study, blocks, depth, &pencil, analysis);
  if (status != SB_OK)
    return SB_FAIL(status, "the limiting eigenvalues: %s", sb_error_message());
  return depth == SB_LIMITS ? SB_OK : whole_spectrum(arena, study, &pencil, depth, analysis);
}

sb_status sb_analyze_ic0(sb_arena *arena, sb_study *study, sb_interval *velocity,
                         sb_interval *pressure, double *residual) {
  sb_block block = {0};
  int64_t entries = 0;
  SB_TRY(sb_ic0_operator(arena, &study->system.blocks.a, &block.inverse, &entries));
  SB_TRY(block_range(arena, study, SB_VELOCITY_BLOCK, &block, velocity, residual));
  SB_TRY(sb_ic0_operator(arena, &study->system.blocks.q, &block.inverse, &entries));
  return block_range(arena, study, SB_PRESSURE_BLOCK, &block, pressure, residual);
}
