#include "harness/tasks/tasks.h"

#include "core/base/threads.h"
#include "harness/worker.h"

static const struct {
  const char *name;
  task_function *run;
} tasks[] = {{"solve", solve_task},
             {"sizes", sizes_task},
             {"free-corners", free_corners_task},
             {"eigenvalues", eigenvalues_task},
             {"sweep", sweep_task},
             {"kernels", kernels_task},
             {"bandwidth", bandwidth_task},
             {"export", export_task},
             {"pattern", pattern_task},
             {"flow", flow_task}};

static sb_status perform(sb_arena *arena, const json_t *job, json_t *record) {
  SB_TRY(sb_threads_start((int)job_number(job, "threads", 0)));
  for (int i = 0; i < SB_COUNT(tasks); i++)
    if (sb_text_is(job, "task", tasks[i].name))
      return tasks[i].run(arena, job, record);
  return SB_FAIL(SB_BAD_INPUT, "the job names no task");
}

sb_status serve_job(const char *job_text) {
  json_t *job = NULL;
  json_t *record = kept(json_object());
  int channel = -1;
  sb_arena arena = {0};
  SB_TRY(begin_work(job_text, &job, &channel));
  const sb_status status = perform(&arena, job, record);
  sb_arena_free(&arena);
  SB_TRY(sb_put_status(record, status));
  return hand_over(channel, record);
}
