#include "library/records/spectrum.h"

#include "spectra/preconditioned.h"
#include "spectra/schur.h"

void sb_put_analysis(sb_record *record, const sb_analysis *analysis, double tolerance) {
  record->beta0 = sqrt(analysis->schur.min);
  record->cb = sqrt(analysis->schur.max);
  record->gamma_a_min = analysis->velocity.min;
  record->gamma_a_max = analysis->velocity.max;
  record->gamma_q_min = analysis->pressure.min;
  record->gamma_q_max = analysis->pressure.max;
  record->eig_neg_min = analysis->limits.negative.min;
  record->eig_neg_max = analysis->limits.negative.max;
  record->eig_pos_min = analysis->limits.positive.min;
  record->eig_pos_max = analysis->limits.positive.max;
  record->bound_neg_min = analysis->inclusion.negative.min;
  record->bound_neg_max = analysis->inclusion.negative.max;
  record->bound_pos_min = analysis->inclusion.positive.min;
  record->bound_pos_max = analysis->inclusion.positive.max;
  record->iteration_bound = sb_whole_steps(sb_minres_bound(analysis->inclusion, tolerance));
  record->eig_residual = fmax(record->eig_residual, analysis->residual);
}

/* The four limits leave out the eigenvalue 1 of an exact velocity block. */
static void put_moduli_of_limits(sb_record *record, bool has_ones) {
  record->eig_abs_min = fmin(-record->eig_neg_max, has_ones ? 1 : record->eig_pos_min);
  record->eig_abs_max = fmax(-record->eig_neg_min, record->eig_pos_max);
}

static sb_status put_real_spectrum(sb_arena *arena, sb_arena *scratch, sb_record *record,
                                   sb_study *study, const sb_spectrum_request *request) {
  const size_t count = (size_t)study->system.saddle.rows;
  sb_block_pair blocks;
  sb_analysis analysis;
  double *zeros = NULL;
  SB_TRY(sb_block_pair_create(scratch, study, request->recipe, &blocks));
  const sb_status status =
      sb_analyze(scratch, study, &blocks, request->full ? SB_WHOLE_CHECKED : SB_LIMITS, &analysis);
  sb_put_analysis(record, &analysis, request->tolerance);
  SB_TRY(status);
  put_moduli_of_limits(record, blocks.velocity.exact);
  if (!analysis.whole)
    return SB_OK;
  SB_ALLOC(arena, zeros, count);
  record->eigenvalues_imag = (sb_numbers){count, zeros};
  return sb_copy_numbers(arena, analysis.whole, count, &record->eigenvalues);
}

static sb_status put_complex_spectrum(sb_arena *arena, sb_arena *scratch, sb_record *record,
                                      const sb_system *system, sb_eigen_method method,
                                      const sb_spectrum_request *request) {
  const sb_target whole = sb_system_target(system, SB_WHOLE_SYSTEM);
  sb_part *part = NULL;
  sb_complex_spectrum spectrum;
  SB_TRY(sb_part_build(scratch, NULL, request->recipe, &whole, &part));
  const sb_status status =
      sb_preconditioned_spectrum(scratch, part, method, request->full, &spectrum);
  record->eig_abs_min = spectrum.modulus.min;
  record->eig_abs_max = spectrum.modulus.max;
  record->eig_residual = fmax(record->eig_residual, spectrum.residual);
  if (status != SB_OK || spectrum.count == 0)
    return status;
  SB_TRY(sb_copy_numbers(arena, spectrum.real, (size_t)spectrum.count, &record->eigenvalues));
  return sb_copy_numbers(arena, spectrum.imaginary, (size_t)spectrum.count,
                         &record->eigenvalues_imag);
}

static sb_status put_any(sb_arena *arena, sb_arena *scratch, sb_record *record, sb_study *study,
                         sb_spectrum_request request) {
  SB_TRY(sb_recipe_fit(scratch, &study->discretization, &request.recipe));
  request.recipe = sb_preconditioner_of(request.recipe);
  SB_TRY(sb_recipe_text(arena, request.recipe, &record->recipe));
  if (!study->convected && sb_is_block_diagonal(request.recipe))
    return put_real_spectrum(arena, scratch, record, study, &request);
  SB_TRY(sb_study_constants(study));
  record->beta0 = sqrt(study->schur.min);
  record->cb = sqrt(study->schur.max);
  record->eig_residual = fmax(record->eig_residual, study->schur_residual);
  return put_complex_spectrum(arena, scratch, record, sb_studied_system(study), study->method,
                              &request);
}

sb_status sb_put_spectrum(sb_arena *arena, sb_record *record, sb_study *study,
                          const sb_spectrum_request *request) {
  sb_arena scratch = {0};
  const sb_status status = put_any(arena, &scratch, record, study, *request);
  sb_arena_free(&scratch);
  return status;
}
