/* γ_Q and Γ_Q of Diag(Q) on the unit square, as the squares of those of one direction. */
#include "harness/tasks/tasks.h"

#include "core/tensor/univariate.h"

#include <lapacke.h>

static sb_status put_range(sb_arena *arena, const sb_settings *settings, const char *prefix,
                           json_t *record) {
  sb_discretization discretization;
  sb_band mass;
  double *scaled = NULL;
  double *values = NULL;

  SB_TRY(sb_discretize(arena, settings, SB_NORMAL_FIXED, &discretization));
  const sb_factor functions = sb_field_factor(&discretization.space.pressure, 0, 0);
  const sb_index n = functions.size;
  SB_TRY(sb_univariate_matrix(arena, &discretization.space.axis[0], functions, functions, &mass));
  SB_ALLOC(arena, scaled, (size_t)n * n);
  SB_ALLOC(arena, values, n);
  for (sb_index i = 0; i < n; i++)
    for (sb_index j = 0; j < n; j++)
      scaled[(size_t)i * n + j] = sb_band_entry(&mass, i, j) /
                                  sqrt(sb_band_entry(&mass, i, i) * sb_band_entry(&mass, j, j));
  const int info = LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', n, scaled, n, values);
  if (info != 0)
    return SB_FAIL(SB_LIBRARY_ERROR, "LAPACK's eigensolver failed with status %d", info);
  put_number(record, text_of("%sgamma_q_min", prefix), values[0] * values[0]);
  put_number(record, text_of("%sgamma_q_max", prefix), values[n - 1] * values[n - 1]);
  return SB_OK;
}

sb_status mass_diagonal_task(sb_arena *arena, const json_t *job, json_t *record) {
  sb_settings settings;
  SB_TRY(job_settings(arena, job, &settings));
  SB_TRY(put_range(arena, &settings, "", record));
  settings.elements *= (sb_index)job_number(job, "refined", 1);
  return put_range(arena, &settings, "refined_", record);
}
