/* One preconditioner at one penalty. */
#include "harness/tasks/tasks.h"

sb_status eigenvalues_task(sb_arena *arena, const job *j, sb_record *record) {
  const sb_recipe *preconditioner = NULL;
  sb_settings settings;
  sb_study *study = NULL;
  sb_block_pair blocks;
  sb_analysis analysis;
  SB_TRY(job_recipe(j, record, true, &preconditioner));
  SB_ALLOC(arena, study, 1);
  SB_TRY(job_settings(arena, j, record, &settings));
  SB_TRY(sb_study_create(arena, &settings, j->method == SB_DENSE ? SB_DENSE : SB_ITERATIVE, study));
  SB_TRY(sb_study_choose(study, settings.cpen));
  SB_TRY(sb_block_pair_create(arena, study, sb_preconditioner_of(preconditioner), &blocks));
  SB_TRY(sb_analyze(arena, study, &blocks, j->full ? SB_WHOLE_AT_ENDS : SB_LIMITS, &analysis));
  record->n_u = study->system.n_u;
  record->n_p = study->system.n_p;
  record->beta0_squared = analysis.schur.min;
  record->cb_squared = analysis.schur.max;
  sb_put_analysis(record, &analysis, job_options(j).tolerance);
  return analysis.whole ? sb_copy_numbers(program_arena(), analysis.whole,
                                          (size_t)study->system.saddle.rows, &record->eigenvalues)
                        : SB_OK;
}
