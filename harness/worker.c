#include "harness/worker.h"

#include "library/records.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

static sb_status explain_ending(const sb_process *worker) {
  if (worker->signal == SIGKILL)
    return SB_FAIL(SB_CRASHED, "the run was killed, as the kernel does when memory runs out");
  if (worker->signal)
    return SB_FAIL(SB_CRASHED, "the run crashed: %s", strsignal(worker->signal));
  return SB_FAIL(SB_CRASHED, "the run ended with status %d and no result", worker->exit_status);
}

static void start_program(const char *const *arguments, const char *input, running_job *running) {
  /* Huge pages for the libraries' large allocations, as the core asks for its own. */
  (void)setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1", false);
  running->process = (sb_process){arguments, .input = input};
  running->failure =
      sb_process_start(&running->process) == SB_OK ? NULL : text_of("%s", sb_error_message());
}

void start_job(const json_t *job, running_job *running) {
  static const char *const arguments[] = {"/proc/self/exe", "worker", JOB_ON_INPUT, NULL};
  start_program(arguments, json_text(job, false), running);
}

json_t *finish_job(running_job *running) {
  sb_arena scratch = {0};
  sb_process *worker = &running->process;
  const sb_status status = running->failure ? SB_FAIL(SB_IO_ERROR, "%s", running->failure)
                                            : sb_process_finish(&scratch, worker);
  json_t *result = status == SB_OK ? json_loads(worker->output.data, 0, NULL) : NULL;
  sb_arena_free(&scratch);
  if (!result || (worker->exit_status != 0 && status_of(result) == SB_OK)) {
    json_decref(result);
    result = json_object();
    (void)sb_put_status(result, status == SB_OK ? explain_ending(worker) : status);
  }
  return kept(result);
}

json_t *run_program(const char *const *arguments, const char *input) {
  running_job running;
  start_program(arguments, input, &running);
  return finish_job(&running);
}

json_t *run_job(const json_t *job) {
  running_job running;
  start_job(job, &running);
  return finish_job(&running);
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

sb_status begin_work(const char *job_text, json_t **job, int *channel) {
  become_expendable();
  *job = strcmp(job_text, JOB_ON_INPUT) == 0 ? json_loadf(stdin, 0, NULL)
                                             : json_loads(job_text, 0, NULL);
  if (!*job)
    return SB_FAIL(SB_BAD_INPUT, "a worker takes its job in JSON");
  kept(*job);
  *channel = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  return *channel < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0
             ? SB_FAIL(SB_IO_ERROR, "a worker cannot set its output apart")
             : SB_OK;
}

sb_status hand_over(int channel, const json_t *result) {
  return dprintf(channel, "%s\n", json_text(result, false)) < 0
             ? SB_FAIL(SB_IO_ERROR, "a worker cannot hand over its record")
             : SB_OK;
}
