/* The sizes of the system, and of the paper's variant with two more coefficients. */
#include "harness/tasks/tasks.h"

#include "core/assembly/free_corners.h"

#include "spectra/schur.h"

static sb_status put_sizes(json_t *record, const sb_sizes *sizes) {
  put_number(record, "n", (double)(sizes->n_u + sizes->n_p));
  return sb_put_sizes(record, sizes);
}

sb_status sizes_task(sb_arena *arena, const json_t *job, json_t *record) {
  sb_settings settings;
  sb_discretization discretization;
  SB_TRY(job_settings(arena, job, &settings));
  SB_TRY(sb_discretize(arena, &settings, SB_NORMAL_FIXED, &discretization));
  const sb_sizes sizes = sb_pattern_sizes(&discretization.space);
  return put_sizes(record, &sizes);
}

static sb_status put_largest_eigenvalue(sb_arena *arena, const sb_blocks *blocks, json_t *record) {
  sb_study *study = NULL;
  sb_pencil pencil;
  sb_eigenpair highest;
  SB_ALLOC(arena, study, 1);
  SB_TRY(sb_study_wrap(arena, blocks, study));
  const sb_block mass = sb_exact_pressure_block(study);
  SB_TRY(sb_schur_pencil(arena, study, &mass, &pencil));
  SB_TRY(sb_eigen_extreme(arena, &pencil, SB_HIGHEST, NAN, &highest));
  put_number(record, "cb_squared", highest.value);
  put_number(record, "eig_neg_min", sb_negative_root(highest.value));
  put_number(record, "eig_pos_max", 1 - sb_negative_root(highest.value));
  return SB_OK;
}

sb_status free_corners_task(sb_arena *arena, const json_t *job, json_t *record) {
  sb_settings settings;
  sb_blocks blocks;
  SB_TRY(job_settings(arena, job, &settings));
  SB_TRY(sb_assemble_free_corners(arena, &settings, &blocks));
  const sb_sizes sizes = {blocks.a.rows, blocks.b.rows, sb_csr_entries(&blocks.a), sb_csr_entries(&blocks.b), sb_csr_entries(&blocks.q)};
  /* IC(0) has the pattern of A's lower triangle. */
  put_number(record, "nnz_ic_a", (double)(sizes.nnz_a + sizes.n_u) / 2);
  SB_TRY(put_sizes(record, &sizes));
  return sb_flag(job, "spectral") ? put_largest_eigenvalue(arena, &blocks, record) : SB_OK;
}
