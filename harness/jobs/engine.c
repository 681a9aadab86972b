#include "harness/jobs/engine.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

static int from_environment(const char *const *names, int otherwise) {
  for (; *names; names++) {
    const char *value = getenv(*names);
    if (value)
      return (int)strtol(value, NULL, 10);
  }
  return otherwise;
}

static const char *const rank_variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", NULL};

bool under_launcher(void) {
  return from_environment(rank_variables, -1) >= 0;
}

int launcher_rank(void) {
  return from_environment(rank_variables, 0);
}

int launcher_size(void) {
  return under_launcher()
             ? from_environment((const char *const[]){"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                                      "SLURM_STEP_NUM_TASKS", NULL},
                                1)
             : 1;
}

const char *program_folder(void) {
  char own[PATH_MAX] = "";
  if (readlink("/proc/self/exe", own, sizeof own - 1) > 0 && strrchr(own, '/'))
    *strrchr(own, '/') = '\0';
  return text_of("%s", own);
}

sb_status find_engine(const char **path) {
  *path = text_of("%s/" ENGINE_PROGRAM, program_folder());
  return access(*path, X_OK) == 0
             ? SB_OK
             : SB_FAIL(
                   SB_BAD_INPUT,
                   "this build has no PETSc engine; `make PETSC=1` installs PETSc and builds it");
}

/* Open MPI counts cores as its slots unless it is told to count hardware threads, as OpenMP does.
 */
static void count_hardware_threads(void) {
  (void)setenv("OMPI_MCA_hwloc_base_use_hwthreads_as_cpus", "1", false);
  (void)setenv("PRTE_MCA_prte_set_default_slots", "hwthreads", false);
  (void)setenv("PRTE_MCA_rmaps_default_mapping_policy", "hwthread:hwtcpus", false);
}

/* The launcher's own words, and then those that start so many ranks of one thread. */
static const char *const *launch_command(const char *launcher, int ranks, const char *path) {
  const char *const last[] = {"-n",
                              text_of("%d", ranks),
                              "env",
                              "OMP_NUM_THREADS=1",
                              "OPENBLAS_NUM_THREADS=1",
                              "OMP_THREAD_LIMIT=1",
                              path};
  const char **words = allocated(strlen(launcher) + SB_COUNT(last) + 1, sizeof *words);
  size_t count = 0;
  for (char *rest = text_of("%s", launcher); rest;) {
    const char *word = strsep(&rest, " \t");
    if (*word)
      words[count++] = word;
  }
  memcpy(words + count, last, sizeof last);
  return words;
}

/* A launcher gives its standard input to one rank alone, so there the job is an argument. */
void start_engine(const job_list *jobs, running_jobs *running) {
  const job *first = jobs->at;
  const char *path = NULL;
  (void)find_engine(&path);
  if (first->launch <= 1 && !first->launcher) {
    start_worker((const char *const[]){path, NULL}, jobs, false, running);
    return;
  }
  count_hardware_threads();
  start_worker(
      launch_command(first->launcher ? first->launcher : "mpiexec", (int)first->launch, path), jobs,
      true, running);
}

sb_record *run_solve(const job *j) {
  job_list one = {0};
  running_jobs running;
  if (!same_text(j->solver, ENGINE_SOLVER))
    return run_job(j);
  add_job(&one, j);
  start_engine(&one, &running);
  return finish_job(&running, j);
}
