#include "spectra/schur.h"

#include "core/linalg/compose.h"

sb_status sb_schur_pencil(sb_arena *arena, sb_study *study, const sb_block *pressure,
                          sb_pencil *pencil) {
  sb_operator lifted;
  *pencil =
      (sb_pencil){.m_inverse = pressure->inverse, .m = pressure->product, .method = study->method};
  if (pressure->matrix)
    pencil->shifts = (sb_shifts){.k = &study->saddle,
                                 .m_last = pressure->matrix,
                                 .schur = true,
                                 .symbolic = &study->saddle_shifted};
  SB_TRY(sb_product_operator(arena, study->system.a_inverse, study->system.bt, &lifted));
  return sb_product_operator(arena, study->system.b, lifted, &pencil->k);
}

sb_status sb_schur_range(sb_arena *arena, const sb_study *study, const sb_block *pressure,
                         sb_pencil *pencil, sb_eigenpair *lowest, sb_eigenpair *highest) {
  /* Unless the penalty is near the critical one, C_b is 1, and a dense cluster lies just below. */
  SB_TRY(sb_eigen_extreme(arena, pencil, SB_HIGHEST, pressure->exact ? 1 + 1e-9 : NAN, highest));
  SB_TRY(sb_deflate_pressure(arena, study, pressure, highest->value, pencil));
  return sb_eigen_extreme(arena, pencil, SB_LOWEST, NAN, lowest);
}

sb_status sb_study_constants(sb_study *study) {
  if (!isnan(study->schur.min))
    return SB_OK;
  const sb_block mass = sb_exact_pressure_block(study);
  sb_pencil pencil;
  sb_eigenpair lowest;
  sb_eigenpair highest;
  SB_TRY(sb_schur_pencil(study->current, study, &mass, &pencil));
  const sb_status status = sb_schur_range(study->current, study, &mass, &pencil, &lowest, &highest);
  if (status != SB_OK)
    return SB_FAIL(status, "β₀ and C_b: %s", sb_error_message());
  study->schur = (sb_interval){lowest.value, highest.value};
  study->inf_sup_mode = lowest.x;
  study->schur_residual = fmax(lowest.residual, highest.residual);
  return SB_OK;
}
