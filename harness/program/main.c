#include "harness/commands/commands.h"
#include "harness/jobs/build_info.h"
#include "harness/jobs/engine.h"
#include "harness/support/interrupt.h"
#include "harness/tasks/tasks.h"

#include <errno.h>
#include <signal.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

static const command *const commands[] = {&reproduce_command,
                                          &solve_command,
                                          &spectrum_command,
                                          &survey_command,
                                          &bench_command,
                                          &scaling_command,
                                          &kernels_command,
                                          &track_command,
                                          &export_command,
                                          &solvers_command,
                                          NULL};

static void print_overview(void) {
  puts("Usage: stokesbench COMMAND [options]\n\n"
       "Benchmarks and analyses solvers of the Stokes equations, discretized with\n"
       "divergence-conforming B-splines.\n\nCommands:");
  for (const command *const *c = commands; *c; c++)
    printf("  %-10s %s\n", (*c)->name, (*c)->summary);
  puts("\nExamples:\n  stokesbench reproduce --quick\n  stokesbench solve --help\n  stokesbench "
       "--version\n\n"
       "Exit status: 0 done; 1 a run failed or a check fired; 2 bad usage or input.");
}

static sb_status run_command(const command *chosen, char **words) {
  arguments given;
  SB_TRY(parse_arguments(chosen, words, &given));
  if (!option_value(&given, "help"))
    return chosen->run(&given);
  print_help(chosen);
  return SB_OK;
}

static sb_status dispatch(char **words) {
  const char *word = words[0];
  if (!word)
    return SB_FAIL(SB_BAD_INPUT, "name a command; see stokesbench --help");
  for (const command *const *c = commands; *c; c++)
    if (strcmp(word, (*c)->name) == 0)
      return run_command(*c, words + 1);
  if (strcmp(word, "worker") == 0 && words[1])
    return serve_job(words[1]);
  if (strcmp(word, "--version") == 0)
    printf("stokesbench %s (commit %.12s%s)\n", build_info.version, build_info.commit,
           build_info.dirty ? ", modified" : "");
  else if (strcmp(word, "--manual") == 0)
    print_manual(commands);
  else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0)
    print_overview();
  else
    return SB_FAIL(SB_BAD_INPUT, "unknown command '%s'; see stokesbench --help", word);
  return SB_OK;
}

int main(int count, char **words) {
  memory_start();
  (void)setvbuf(stderr, NULL, _IOLBF, 0);
  /* A file size limit then fails a write, which is reported, instead of ending the program. */
  (void)signal(SIGXFSZ, SIG_IGN);
  sb_status status = dispatch(words + (count > 0));
  if (interrupted() && status != SB_IO_ERROR)
    status = interruption();
  /* Under mpiexec rank 0 speaks for all. Another that failed first would have it killed unheard. */
  if (launcher_rank() > 0 && !(count > 1 && strcmp(words[1], "worker") == 0))
    status = SB_OK;
  if (status != SB_OK)
    say("stokesbench: %s", sb_error_message());
  if (fflush(stdout) != 0 || ferror(stdout)) {
    say("stokesbench: cannot write standard output: %s", strerror(errno));
    status = SB_IO_ERROR;
  }
  sb_arena_free(program_arena());
  resume_interrupt();
  return status == SB_OK ? EXIT_DONE : status == SB_BAD_INPUT ? EXIT_USAGE : EXIT_FAILED;
}
