#include "harness/jobs/tasks/tasks.h"

#include "core/base/threads.h"

static task_function *const tasks[TASK_COUNT] = {[SOLVE_TASK] = solve_task,
                                                 [SIZES_TASK] = sizes_task,
                                                 [FREE_CORNERS_TASK] = free_corners_task,
                                                 [EIGENVALUES_TASK] = eigenvalues_task,
                                                 [KERNELS_TASK] = kernels_task,
                                                 [BANDWIDTH_TASK] = bandwidth_task,
                                                 [EXPORT_TASK] = export_task,
                                                 [PATTERN_TASK] = pattern_task,
                                                 [FLOW_TASK] = flow_task};

static sb_status perform(sb_arena *arena, const job *j, record_list *records) {
  SB_TRY(sb_threads_start((int)j->threads));
  return j->task == SWEEP_TASK ? sweep_task(arena, j, records->at[0], records)
                               : tasks[j->task](arena, j, records->at[0]);
}

sb_status serve_job(const char *argument) {
  job_list jobs = {0};
  record_list records = {0};
  int channel = -1;
  sb_arena arena = {0};
  SB_TRY(begin_work(argument, &jobs, &channel));
  add_record(&records, record_for(jobs.at));
  const sb_status status = perform(&arena, jobs.at, &records);
  (void)sb_put_status(program_arena(), records.at[0], status);
  sb_arena_free(&arena);
  return hand_over(channel, &records);
}
