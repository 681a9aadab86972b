#include "harness/tasks/tasks.h"

#include "core/base/threads.h"

static task_function *const tasks[TASK_COUNT] = {[SOLVE_TASK] = solve_task,
                                                 [SIZES_TASK] = sizes_task,
                                                 [FREE_CORNERS_TASK] = free_corners_task,
                                                 [EIGENVALUES_TASK] = eigenvalues_task,
                                                 [KERNELS_TASK] = kernels_task,
                                                 [BANDWIDTH_TASK] = bandwidth_task,
                                                 [EXPORT_TASK] = export_task,
                                                 [PATTERN_TASK] = pattern_task,
                                                 [FLOW_TASK] = flow_task,
                                                 [SWEEP_TASK] = sweep_task};

static sb_status perform(sb_arena *arena, const job *j, sb_record *record) {
  SB_TRY(sb_threads_start((int)j->threads));
  return tasks[j->task](arena, j, record);
}

sb_status serve_job(const char *argument) {
  job_list jobs = {0};
  sb_arena arena = {0};
  SB_TRY(begin_work(argument, &jobs));
  sb_record *record = record_for(jobs.at);
  (void)sb_put_status(program_arena(), record, perform(&arena, jobs.at, record));
  sb_arena_free(&arena);
  return hand_over(record);
}
