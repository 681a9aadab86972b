/* One preconditioner at one penalty. */
#include "harness/tasks/tasks.h"

sb_status eigenvalues_task(sb_arena *arena, const json_t *job, json_t *record) {
  const sb_linear_preconditioner *preconditioner =
      sb_text(job, "solver") ? sb_linear_preconditioner_named(sb_text(job, "solver")) : NULL;
  sb_settings settings;
  sb_study *study = NULL;
  sb_block_pair blocks;
  sb_analysis analysis;
  if (!preconditioner)
    return SB_FAIL(SB_BAD_INPUT, "the job names no preconditioner");
  SB_ALLOC(arena, study, 1);
  SB_TRY(job_settings(arena, job, &settings));
  SB_TRY(sb_study_create(arena, &settings, sb_flag(job, "dense") ? SB_DENSE : SB_ITERATIVE, study));
  SB_TRY(sb_study_choose(study, settings.cpen));
  SB_TRY(sb_block_pair_create(arena, study, preconditioner, &blocks));
  SB_TRY(sb_analyze(arena, study, &blocks, sb_flag(job, "whole") ? SB_WHOLE_AT_ENDS : SB_LIMITS,
                    &analysis));
  put_number(record, "n_u", study->system.n_u);
  put_number(record, "n_p", study->system.n_p);
  put_number(record, "beta0_squared", analysis.schur.min);
  put_number(record, "cb_squared", analysis.schur.max);
  if (analysis.whole)
    SB_TRY(sb_put(record, "eigenvalues",
                  sb_json_array(analysis.whole, (size_t)study->system.saddle.rows)));
  return sb_put_analysis(record, &analysis, job_options(job).tolerance);
}
