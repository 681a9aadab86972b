#include "harness/cli/job_options.h"

#include "core/input/problem_file.h"
#include "harness/jobs/engine.h"

#include <omp.h>
#include <stdlib.h>

enum { MAX_THREADS = 1024, MAX_COMBINATIONS = 100000 };
enum { DEFAULT_DEGREE = 2, DEFAULT_ELEMENTS = 16 };

const option thread_options[] = {
    {"threads", "N",
     "bound all threads (OMP_NUM_THREADS, or every core; one a rank under mpiexec)"},
    {0}};

/* The values that the key takes in turn, in JSON. A key that is a list takes them all as one. */
static sb_status read_values(const arguments *given, const sb_key *key, json_t **values) {
  const bool numeric = key->type == SB_KEY_REAL || key->type == SB_KEY_NUMBERS;
  const value_rule rule = {numeric                     ? REAL_NUMBER
                           : key->type == SB_KEY_WHOLE ? WHOLE_NUMBER
                                                       : NAME,
                           key->min, key->max, key->name_at, key->automatic};
  SB_TRY(read_list(given, key->option, &rule, NULL, values));
  if (json_array_size(*values) > 1 && strcmp(key->argument, "LIST") != 0)
    return SB_FAIL(SB_BAD_INPUT, "--%s takes one value, not '%s'", key->option,
                   option_value(given, key->option));
  if (key->type == SB_KEY_NUMBERS || key->type == SB_KEY_TEXTS)
    *values = kept(json_pack("[O]", *values));
  return SB_OK;
}

static sb_status apply_option(const arguments *given, const sb_key *key, job_list *jobs) {
  json_t *values = NULL;
  job_list combined = {0};
  if (key->type == SB_KEY_PATH) {
    for (job *j = jobs->at; j < jobs->at + jobs->count; j++)
      *(const char **)sb_member(key, j) = option_value(given, key->option);
    return SB_OK;
  }
  if (key->type == SB_KEY_FLAG)
    values = kept(json_pack("[b]", true));
  else
    SB_TRY(read_values(given, key, &values));
  if (jobs->count * json_array_size(values) > MAX_COMBINATIONS)
    return SB_FAIL(SB_BAD_INPUT, "the lists make more than %d combinations", MAX_COMBINATIONS);
  for (size_t i = 0; i < jobs->count; i++)
    FOR_EACH (value, values) {
      add_job(&combined, &jobs->at[i]);
      SB_TRY(sb_schema_decode(program_arena(), &job_schema,
                              kept(json_pack("{s:O}", sb_key_name(key), value)),
                              &combined.at[combined.count - 1]));
    }
  *jobs = combined;
  return SB_OK;
}

sb_status read_jobs(const arguments *given, task_kind task, job_list *jobs) {
  const char *path = option_value(given, "problem");
  const job first = new_job(task, path ? path : "cavity", DEFAULT_DEGREE, DEFAULT_ELEMENTS);
  sb_settings file;
  *jobs = (job_list){0};
  add_job(jobs, &first);
  SB_TRY(exclude_options(given, "case", "problem"));
  for (const char *const *name = given->command->keys; *name; name++)
    if (option_value(given, required_key(*name)->option))
      SB_TRY(apply_option(given, required_key(*name), jobs));
  return path ? sb_problem_file_read(program_arena(), path, jobs->at->nu, &file) : SB_OK;
}

sb_status read_threads(const arguments *given) {
  double threads = launcher_size() > 1 && !getenv("OMP_NUM_THREADS") ? 1 : omp_get_max_threads();
  SB_TRY(read_number(given, "threads", &(value_rule){WHOLE_NUMBER, 1, MAX_THREADS}, &threads));
  omp_set_num_threads((int)threads);
  /* The libraries size their pools when they are loaded. Only the limit binds a CHOLMOD that PETSc
   * calls. */
  const char *count = text_of("%.0f", threads);
  if (setenv("OMP_NUM_THREADS", count, true) != 0 ||
      setenv("OPENBLAS_NUM_THREADS", count, true) != 0 ||
      setenv("OMP_THREAD_LIMIT", count, true) != 0)
    return SB_FAIL(SB_NO_MEMORY, "cannot set the workers' environment");
  return SB_OK;
}
