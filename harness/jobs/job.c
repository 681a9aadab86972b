#include "harness/jobs/job.h"

#include "core/input/problem_file.h"

#include <stdlib.h>

const char *task_name_at(int position) {
  static const char *const names[TASK_COUNT + 1] = {
      "solve",   "sizes",     "free-corners", "eigenvalues", "sweep",
      "kernels", "bandwidth", "export",       "pattern",     "flow"};
  return names[position];
}

const char *pattern_name_at(int position) {
  static const char *const names[] = {"velocity", "saddle", "reordered", NULL};
  return names[position];
}

const char *method_name_at(int position) {
  static const char *const names[SB_EIGEN_METHOD_COUNT + 1] = {
      [SB_BY_SIZE] = "auto", [SB_DENSE] = "dense", [SB_ITERATIVE] = "iterative"};
  return names[position];
}

#define DESCRIBE(...) SB_DESCRIBE_MEMBER(job, __VA_ARGS__)
static const sb_key keys[] = {SB_SETTING_KEYS(DESCRIBE) SB_LATER_SETTING_KEYS(DESCRIBE)
                                  REQUEST_KEYS(DESCRIBE)};
const sb_schema job_schema = {keys, SB_COUNT(keys)};

const sb_key *required_key(const char *name) {
  const sb_key *key = sb_key_named(&job_schema, name);
  if (!key) {
    say("stokesbench: a job has no key '%s'", name);
    abort();
  }
  return key;
}

job new_job(task_kind task, const char *case_name, int degree, int elements) {
  job j;
  sb_schema_clear(&job_schema, &j);
  j.task = task;
  j.case_name = case_name;
  j.degree = degree;
  j.elements = elements;
  return j;
}

void add_job(job_list *list, const job *next) {
  if (list->count == list->capacity) {
    job *larger = allocated(list->capacity = 2 * list->capacity + 1, sizeof *larger);
    for (size_t i = 0; i < list->count; i++)
      larger[i] = list->at[i];
    list->at = larger;
  }
  list->at[list->count++] = *next;
}

sb_status load_problem(sb_arena *arena, const job *j, sb_settings *settings) {
  const sb_problem_choice choice = {.name = j->problem ? j->problem : j->case_name,
                                    .is_path = j->problem != NULL,
                                    .nu = j->nu,
                                    .reaction = j->reaction,
                                    .density = j->density,
                                    .parameters = j->parameters};
  if (!choice.name)
    return SB_FAIL(SB_BAD_INPUT, "the job names no case");
  *settings = sb_default_settings(NULL, (int)j->degree, (sb_index)j->elements);
  SB_TRY(sb_problem_load(arena, &choice, settings));
  settings->cpen = j->cpen >= 0 ? j->cpen : settings->cpen;
  settings->grading = isnan(j->grading) ? settings->grading : j->grading;
  settings->extra_points = (int)SB_MAX(j->extra_points, 0);
  settings->form = j->form == SB_NONE ? settings->form : (sb_viscous_form)j->form;
  return j->mesh ? sb_read_mesh(j->mesh, settings) : SB_OK;
}

json_t *job_json(const job *j) {
  json_t *json = NULL;
  require_memory(sb_schema_encode(program_arena(), &job_schema, j, 0, &json));
  return json;
}

const char *job_key(const job *j) {
  return json_text(job_json(j), true);
}

sb_record *record_for(const job *j) {
  sb_record *record = allocated(1, sizeof *record);
  *record = sb_empty_record();
#define COPY(type, member, ...) record->member = j->member;
  SB_SETTING_KEYS(COPY)
  SB_LATER_SETTING_KEYS(COPY)
  record->cpen = j->cpen == SB_AUTOMATIC ? NAN : j->cpen;
  if (j->task == SOLVE_TASK)
    record->converged = false;
  else {
    record->tol = record->inner_tol = NAN;
    record->threads = SB_NONE;
  }
  return record;
}

json_t *record_json(const sb_record *record, unsigned kinds) {
  json_t *json = NULL;
  require_memory(sb_schema_encode(program_arena(), &sb_record_schema, record, kinds, &json));
  return json;
}

const char *describe_record(const sb_record *record) {
  const char *text = text_of("%s k=%d n=%s", record->case_name, (int)record->degree,
                             record->mesh ? record->mesh : text_of("%d", (int)record->elements));
  for (int i = 0; i < record->parameters.count; i++)
    text = text_of("%s %s=%g", text, record->parameters.at[i].name, record->parameters.at[i].value);
  if (record->grading > 1)
    text = text_of("%s grading=%g", text, record->grading);
  if (!isnan(record->cpen) && record->cpen != sb_default_cpen((int)record->degree))
    text = text_of("%s cpen=%g", text, record->cpen);
  if (!isnan(record->nu) && record->nu != 1)
    text = text_of("%s nu=%g", text, record->nu);
  if (record->reaction > 0)
    text = text_of("%s reaction=%g", text, record->reaction);
  if (record->density > 0)
    text = text_of("%s density=%g", text, record->density);
  if (record->solver)
    text = joined(text, " ", record->solver);
  if (record->preset)
    text = joined(text, " ", record->preset);
  return isnan(record->inner_tol) ? text : text_of("%s(%g)", text, record->inner_tol);
}

const char *describe_job(const job *j) {
  return describe_record(record_for(j));
}

const char *job_suffix(const job_list *jobs, const job *j) {
  if (jobs->count == 1)
    return "";
  const char *suffix = text_of("-%s-k%d-n%s", j->problem ? "problem" : j->case_name, (int)j->degree,
                               j->mesh ? j->mesh : text_of("%d", (int)j->elements));
  for (int i = 0; i < j->parameters.count; i++)
    suffix = text_of("%s-%s%.12g", suffix, j->parameters.at[i].name, j->parameters.at[i].value);
  if (!isnan(j->grading))
    suffix = text_of("%s-grading%.12g", suffix, j->grading);
  if (!isnan(j->cpen))
    suffix = j->cpen == SB_AUTOMATIC ? text_of("%s-cpenauto", suffix)
                                     : text_of("%s-cpen%.12g", suffix, j->cpen);
  if (!isnan(j->nu) && j->nu != 1)
    suffix = text_of("%s-nu%.12g", suffix, j->nu);
  if (!isnan(j->reaction))
    suffix = text_of("%s-reaction%.12g", suffix, j->reaction);
  if (!isnan(j->density))
    suffix = text_of("%s-density%.12g", suffix, j->density);
  return suffix;
}
