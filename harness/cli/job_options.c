#include "harness/cli/job_options.h"

#include "core/input/sections.h"
#include "harness/jobs/engine.h"
#include "harness/tasks/vtk.h"

#include <float.h>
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

/* Each job in turn with each of the changes, which are JSON objects. */
static sb_status combine(json_t *changes, job_list *jobs) {
  job_list combined = {0};
  if (jobs->count * json_array_size(changes) > MAX_COMBINATIONS)
    return SB_FAIL(SB_BAD_INPUT, "the lists make more than %d combinations", MAX_COMBINATIONS);
  for (size_t i = 0; i < jobs->count; i++)
    FOR_EACH (change, changes) {
      add_job(&combined, &jobs->at[i]);
      SB_TRY(
          sb_schema_decode(program_arena(), &job_schema, change, &combined.at[combined.count - 1]));
    }
  *jobs = combined;
  return SB_OK;
}

static sb_status combine_values(const char *name, json_t *values, job_list *jobs) {
  json_t *changes = kept(json_array());
  FOR_EACH (value, values)
    json_object_set(add_row(changes), name, value);
  return combine(changes, jobs);
}

static sb_status apply_parameters(const arguments *given, const sb_key *key, job_list *jobs) {
  for (char *rest = text_of("%s", option_value(given, key->option)); rest;) {
    char *list = strsep(&rest, "\n");
    char *name = strsep(&list, "=");
    json_t *values = NULL;
    name += strspn(name, " ");
    const size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
    if (!list || length == 0 || length > SB_MAX_PARAMETER_NAME ||
        name[length + strspn(name + length, " ")])
      return SB_FAIL(SB_BAD_INPUT,
                     "--%s needs the name of a parameter and its values, as contrast=1e2,1e4",
                     key->option);
    name[length] = '\0';
    for (int i = 0; i < jobs->at->parameters.count; i++)
      if (strcasecmp(jobs->at->parameters.at[i].name, name) == 0)
        return SB_FAIL(SB_BAD_INPUT, "--%s %s is given twice", key->option, name);
    SB_TRY(parse_list(text_of("--%s %s", key->option, name), list,
                      &(value_rule){REAL_NUMBER, -DBL_MAX, DBL_MAX}, &values));
    SB_TRY(combine_values(text_of("%s%s", key->name, name), values, jobs));
  }
  return SB_OK;
}

/* An item such as 64x8 is the job's mesh, and its first number the elements. */
static sb_status apply_meshes(const arguments *given, const sb_key *key, job_list *jobs) {
  json_t *items = NULL;
  json_t *changes = kept(json_array());
  SB_TRY(read_list(given, key->option, &(value_rule){NAME}, NULL, &items));
  FOR_EACH (item, items) {
    const char *text = json_string_value(item);
    json_t *change = add_row(changes);
    sb_settings settings = {0};
    double elements = 0;
    if (*text != '0' && strpbrk(text, "xX")) {
      SB_TRY(sb_read_mesh(text, &settings));
      elements = settings.by_direction[0];
      put_text(change, "mesh", text);
    } else
      SB_TRY(parse_number(text_of("--%s", key->option), text,
                          &(value_rule){WHOLE_NUMBER, key->min, key->max}, &elements));
    put_number(change, sb_key_name(key), elements);
  }
  return combine(changes, jobs);
}

static sb_status apply_option(const arguments *given, const sb_key *key, job_list *jobs) {
  json_t *values = NULL;
  if (key->type == SB_KEY_PARAMETERS)
    return apply_parameters(given, key, jobs);
  if (key == required_key("elements"))
    return apply_meshes(given, key, jobs);
  if (key->type == SB_KEY_PATH) {
    for (job *j = jobs->at; j < jobs->at + jobs->count; j++)
      *(const char **)sb_member(key, j) = option_value(given, key->option);
    return SB_OK;
  }
  if (key->type == SB_KEY_FLAG)
    values = kept(json_pack("[b]", true));
  else
    SB_TRY(read_values(given, key, &values));
  return combine_values(sb_key_name(key), values, jobs);
}

sb_status check_problem(const job *j) {
  sb_arena scratch = {0};
  sb_settings settings;
  sb_status status = load_problem(&scratch, j, &settings);
  if (status == SB_OK)
    status = sb_check_settings(&settings);
  if (status == SB_OK && j->vtk)
    status = check_vtk_name(j->vtk, settings.problem->domain.count);
  sb_arena_free(&scratch);
  return status;
}

static bool same_equations(const job *a, const job *b) {
  return same_text(a->case_name, b->case_name) && !(fabs(a->density - b->density) > 0) &&
         a->parameters.at == b->parameters.at;
}

sb_status find_equations(const job_list *jobs, equations **kinds) {
  *kinds = allocated(jobs->count, sizeof **kinds);
  for (size_t i = 0; i < jobs->count; i++) {
    sb_arena scratch = {0};
    sb_settings settings;
    if (i > 0 && same_equations(&jobs->at[i], &jobs->at[i - 1])) {
      (*kinds)[i] = (*kinds)[i - 1];
      continue;
    }
    /* A problem that cannot be read at these values fails in its own run. */
    const sb_status status = load_problem(&scratch, &jobs->at[i], &settings);
    (*kinds)[i] = status == SB_OK ? (equations){sb_default_solver(&settings), settings.density > 0,
                                                sb_is_nonlinear(&settings)}
                                  : (equations){"ideal"};
    sb_arena_free(&scratch);
    if (status != SB_BAD_INPUT)
      SB_TRY(status);
  }
  return SB_OK;
}

sb_status read_jobs(const arguments *given, task_kind task, job_list *jobs) {
  const char *path = option_value(given, "problem");
  const job first = new_job(task, path ? path : "cavity", DEFAULT_DEGREE, DEFAULT_ELEMENTS);
  *jobs = (job_list){0};
  add_job(jobs, &first);
  SB_TRY(exclude_options(given, "case", "problem"));
  for (const char *const *name = given->command->keys; *name; name++)
    if (option_value(given, required_key(*name)->option))
      SB_TRY(apply_option(given, required_key(*name), jobs));
  for (const job *j = jobs->at; j < jobs->at + jobs->count; j++)
    if (j == jobs->at || !same_text(j->case_name, j[-1].case_name))
      SB_TRY(check_problem(j));
  return SB_OK;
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

sb_texts words_for_petsc(const arguments *given) {
  sb_texts words = {0, (const char *const *)given->rest};
  while (given->rest && given->rest[words.count])
    words.count++;
  return words;
}
