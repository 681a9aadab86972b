/* The survey, with each run in a worker and stored. */
#include "library/survey/survey.h"
#include "core/base/resources.h"
#include "harness/cli/job_options.h"
#include "harness/commands/commands.h"
#include "harness/jobs/machine.h"
#include "harness/jobs/stored.h"
#include "harness/jobs/worker.h"

static const option survey_options[] = {
    {"solver", "LIST",
     "names or recipes, which get mg beside them (the paper's solvers and the newer ones)"},
    {"case", "LIST",
     "built-in cases, each with every question (all of Stokes flow, and two of them with every "
     "question)"},
    {"problem", "FILE", "a problem file, in place of those or beside --case; give it once for each",
     .repeats = true},
    {"quick", NULL, "smaller meshes, and by default fewer cases and solvers"},
    {"tol", "X", "true relative residual at which to stop (1e-10)"},
    {"time-limit", "SECONDS", "for each run (5; 1 with --quick)"},
    {"out", "DIR", "where to write (results/survey)"},
    {"fresh", NULL, "run everything again, even what this build has stored"},
    {"json", NULL,
     "print a line for each run, each verdict and each solver, in place of the table"},
    {0}};

typedef struct {
  sb_survey_request request;
  run_store store;
  bool fresh, reused;
  const char *step; /* what is about to run */
} surveyor;

static void note_step(void *context, size_t done, size_t total, const char *what) {
  ((surveyor *)context)->step = text_of("[%zu/%zu] %s", done, total, what);
}

static sb_status run_stored(void *context, const sb_survey_system *system, sb_record *record) {
  surveyor *s = context;
  job j =
      new_job(SOLVE_TASK, system->problem.name, system->settings.degree, system->settings.elements);
  j.problem = system->problem.is_path ? system->problem.name : NULL;
  j.digest = text_of("%llx", (unsigned long long)system->digest);
  j.parameters = system->problem.parameters;
  j.reaction = system->problem.reaction;
  j.density = system->problem.density;
  j.cpen = system->settings.cpen;
  j.grading = system->settings.grading > 1 ? system->settings.grading : NAN;
  j.solver = record->solver;
  j.tol = s->request.tolerance;
  j.time_limit = s->request.seconds;
  j.project = true;
  if (!s->store.directory)
    SB_TRY(open_run_store(text_of("%s/runs", s->request.directory), &s->store));
  const sb_record *stored = s->fresh ? NULL : stored_record(&s->store, &j);
  if (stored && !s->reused)
    say("Reusing the runs that this build has stored; --fresh runs them again.");
  s->reused = s->reused || stored;
  if (!stored)
    say("%s", s->step);
  *record = stored ? *stored : *run_job(&j);
  record->history = (sb_numbers){0};
  return stored || record->status == SB_CRASHED || record->status == SB_IO_ERROR
             ? SB_OK
             : store_record(&s->store, &j, record);
}

static sb_texts texts_of(json_t *list) {
  const char **texts = (const char **)allocated(json_array_size(list), sizeof(char *));
  size_t count = 0;
  FOR_EACH (item, list)
    if (json_is_string(item))
      texts[count++] = json_string_value(item);
  return (sb_texts){count, texts};
}

static sb_status read_request(const arguments *given, sb_survey_request *request) {
  json_t *list = NULL;
  request->quick = option_value(given, "quick") != NULL;
  request->directory = option_or(given, "out", "results/survey");
  request->tolerance = SB_SURVEY_TOLERANCE;
  request->seconds = request->quick ? SB_QUICK_SURVEY_SECONDS : SB_SURVEY_SECONDS;
  SB_TRY(read_number(given, "tol", &(value_rule){REAL_NUMBER, 1e-30, 0.999}, &request->tolerance));
  SB_TRY(
      read_number(given, "time-limit", &(value_rule){REAL_NUMBER, 1e-3, 1e6}, &request->seconds));
  SB_TRY(read_list(given, "case", &(value_rule){NAME, .name_at = sb_case_name_at}, NULL, &list));
  request->cases = texts_of(list);
  list = kept(json_array());
  for (char *rest = option_value(given, "problem") ? text_of("%s", option_value(given, "problem"))
                                                   : NULL;
       rest;)
    json_array_append_new(list, json_string_nocheck(strsep(&rest, "\n")));
  request->paths = texts_of(list);
  SB_TRY(read_list(given, "solver", &(value_rule){NAME}, NULL, &list));
  request->solvers = texts_of(list);
  for (size_t i = 0; i < request->solvers.count; i++) {
    const sb_recipe *recipe = NULL;
    if (sb_recipe_parse(program_arena(), request->solvers.at[i], &(sb_recipe_context){0},
                        &recipe) != SB_OK)
      return SB_FAIL(SB_BAD_INPUT, "--solver: %s", sb_error_message());
  }
  return SB_OK;
}

static sb_status survey(const arguments *given) {
  const double start = sb_seconds();
  surveyor s = {.request = {.run = run_stored, .progress = note_step, .context = &s},
                .fresh = option_value(given, "fresh") != NULL};
  sb_survey_result result;
  SB_TRY(read_request(given, &s.request));
  SB_TRY(read_threads(given));
  SB_TRY(sb_survey(program_arena(), &s.request, describe_machine(), &result));
  SB_TRY(save_json(text_of("%s/machine.json", s.request.directory), describe_machine()));
  json_t *const lists[] = {result.runs, result.verdicts, result.ranking};
  if (option_value(given, "json"))
    for (int i = 0; i < SB_COUNT(lists); i++)
      FOR_EACH (row, lists[i])
        puts(json_text(row, false));
  else {
    SB_TRY(sb_table_print(stdout, &result.speed));
    putchar('\n');
    SB_TRY(sb_table_print(stdout, &result.robustness));
    putchar('\n');
    SB_TRY(sb_table_print(stdout, &result.transport));
    fflush(stdout);
  }
  say("The report is %s/report.html (%s).", s.request.directory,
      duration_text(sb_seconds() - start));
  return SB_OK;
}

const command survey_command = {
    .name = "survey",
    .summary = "rank solvers over many problems, and say whether each is robust",
    .details =
        "Varies the mesh, the degree, the penalty, the viscosity contrast, the length, the "
        "grading, the reaction\n"
        "and the Reynolds number, one at a time, and writes a report with tables and performance "
        "profiles. A run\n"
        "that fails is a result, and no failure of the command. An interrupted survey resumes.",
    .examples =
        "  stokesbench survey --quick\n"
        "  stokesbench survey --solver 'mg,gmres(augmented(cholesky, fd))' --problem mine.ini\n",
    .options = {survey_options, thread_options},
    .run = survey};
