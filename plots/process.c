#include "plots/process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const size_t output_limit = (size_t)1 << 31U;

/* Returns an errno. */
static int start(const sb_process *process, int output, pid_t *child) {
  /* posix_spawn's signature predates const; it changes no argument. */
  char *const *arguments = NULL;
  memcpy(&arguments, &process->arguments, sizeof arguments);
  posix_spawn_file_actions_t actions;
  int error = posix_spawn_file_actions_init(&actions);
  if (error)
    return error;
  error = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (!error && process->merge_errors)
    error = posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
  if (!error && process->directory)
    error = posix_spawn_file_actions_addchdir_np(&actions, process->directory);
  if (!error)
    error = posix_spawnp(child, process->arguments[0], &actions, NULL, arguments, environ);
  (void)posix_spawn_file_actions_destroy(&actions);
  return error;
}

sb_status sb_process_start(sb_process *process) {
  int ends[2];
  int error = pipe2(ends, O_CLOEXEC) == 0 ? 0 : errno;
  if (!error) {
    error = start(process, ends[1], &process->child);
    process->pipe = ends[0];
    (void)close(ends[1]);
    if (error)
      (void)close(ends[0]);
  }
  return error ? SB_FAIL(SB_IO_ERROR, "cannot start %s: %s", process->arguments[0], strerror(error))
               : SB_OK;
}

sb_status sb_process_finish(sb_arena *arena, sb_process *process) {
  const char *name = process->arguments[0];
  const sb_status status =
      sb_read_descriptor(arena, process->pipe, name, output_limit, &process->output);
  (void)close(process->pipe);
  int ending = 0;
  while (waitpid(process->child, &ending, 0) < 0)
    if (errno != EINTR)
      return SB_FAIL(SB_IO_ERROR, "cannot wait for %s: %s", name, strerror(errno));
  process->exit_status = WIFEXITED(ending) ? WEXITSTATUS(ending) : -1;
  process->signal = WIFSIGNALED(ending) ? WTERMSIG(ending) : 0;
  return status;
}

sb_status sb_process_run(sb_arena *arena, sb_process *process) {
  SB_TRY(sb_process_start(process));
  return sb_process_finish(arena, process);
}
