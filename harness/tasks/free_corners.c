/* The paper's variant with two more coefficients: its sizes and, if the job names a preconditioner,
 * its largest eigenvalues. */
#include "harness/tasks/tasks.h"

#include "core/assembly/free_corners.h"

#include "spectra/schur.h"

static sb_status put_largest_eigenvalues(sb_arena *arena, const sb_blocks *blocks,
                                         const sb_recipe *form, sb_record *record) {
  const bool preconditioned = !same_text(record->solver, "none");
  sb_study *study = NULL;
  sb_pencil pencil;
  sb_eigenpair highest;
  SB_ALLOC(arena, study, 1);
  SB_TRY(sb_study_wrap(arena, blocks, study));
  const sb_block mass = sb_exact_pressure_block(study);
  SB_TRY(sb_schur_pencil(arena, study, &mass, &pencil));
  if (!preconditioned) {
    sb_block_pair none;
    SB_TRY(sb_block_pair_create(arena, study, form, &none));
    SB_TRY(sb_saddle_pencil(arena, study, &none, &pencil));
  }
  SB_TRY(sb_eigen_extreme(arena, &pencil, SB_HIGHEST, NAN, &highest));
  record->eig_pos_max = preconditioned ? 1 - sb_negative_root(highest.value) : highest.value;
  if (preconditioned) {
    record->cb_squared = highest.value;
    record->eig_neg_min = sb_negative_root(highest.value);
  }
  return SB_OK;
}

sb_status free_corners_task(sb_arena *arena, const job *j, sb_record *record) {
  sb_settings settings;
  sb_blocks blocks;
  SB_TRY(job_settings(arena, j, record, &settings));
  SB_TRY(sb_assemble_free_corners(arena, &settings, &blocks));
  const sb_sizes sizes = sb_block_sizes(&blocks);
  const sb_recipe *form = NULL;
  record->n = sizes.n_u + sizes.n_p;
  record->nnz_ic_a = (sizes.nnz_a + sizes.n_u) / 2; /* the pattern of A's lower triangle */
  sb_put_sizes(record, &sizes);
  if (!j->solver)
    return SB_OK;
  SB_TRY(job_recipe(j, record, true, &form));
  return put_largest_eigenvalues(arena, &blocks, sb_preconditioner_of(form), record);
}
