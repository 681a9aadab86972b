#include "harness/worker.h"

#include "core/base/threads.h"
#include "harness/tasks/tasks.h"
#include "plots/process.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

static const struct {
  const char *name;
  task_function *run;
} tasks[] = {{"solve", solve_task},     {"sizes", sizes_task}, {"free-corners", free_corners_task}, {"eigenvalues", eigenvalues_task},
             {"mass-diagonal", mass_diagonal_task}, {"pattern", pattern_task}, {"flow", flow_task}};

static sb_status explain_ending(const sb_process *worker) {
  if (worker->signal == SIGKILL)
    return SB_FAIL(SB_CRASHED, "the run was killed, as the kernel does when memory runs out");
  if (worker->signal)
    return SB_FAIL(SB_CRASHED, "the run crashed: %s", strsignal(worker->signal));
  return SB_FAIL(SB_CRASHED, "the run ended with status %d and no result", worker->exit_status);
}

json_t *run_job(const json_t *job) {
  /* Huge pages for the libraries' large allocations, as the core asks for its own. */
  (void)setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1", false);
  sb_arena scratch = {0};
  sb_process worker = {.arguments = (const char *const[]){"/proc/self/exe", "worker", json_text(job, false), NULL}};
  sb_status status = sb_process_run(&scratch, &worker);
  json_t *record = status == SB_OK && worker.exit_status == 0 ? json_loads(worker.output.data, 0, NULL) : NULL;
  sb_arena_free(&scratch);
  if (!record) {
    record = json_object();
    (void)sb_put_status(record, status == SB_OK ? explain_ending(&worker) : status);
  }
  return kept(record);
}

/* The worker ends with its parent, and is the kernel's first choice if memory runs out. */
static void become_expendable(void) {
  (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
  (void)prctl(PR_SET_NAME, "stokesbench-job");
  FILE *score = fopen("/proc/self/oom_score_adj", "w");
  if (score) {
    fputs("1000", score);
    (void)fclose(score);
  }
}

static sb_status perform(sb_arena *arena, const json_t *job, json_t *record) {
  SB_TRY(sb_threads_start(0));
  for (int i = 0; i < SB_COUNT(tasks); i++)
    if (sb_text_is(job, "task", tasks[i].name))
      return tasks[i].run(arena, job, record);
  return SB_FAIL(SB_BAD_INPUT, "the job names no task");
}

sb_status serve_job(const char *job_text) {
  become_expendable();
  json_t *job = json_loads(job_text, 0, NULL);
  if (!job)
    return SB_FAIL(SB_BAD_INPUT, "a worker takes one job in JSON");
  /* Whatever a library prints goes to standard error, not into the record. */
  const int channel = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  if (channel < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
    return SB_FAIL(SB_IO_ERROR, "a worker cannot set its output apart");
  json_t *record = kept(json_object());
  sb_arena arena = {0};
  const sb_status status = perform(&arena, kept(job), record);
  sb_arena_free(&arena);
  SB_TRY(sb_put_status(record, status));
  return dprintf(channel, "%s\n", json_text(record, false)) < 0 ? SB_FAIL(SB_IO_ERROR, "a worker cannot hand over its record") : SB_OK;
}
