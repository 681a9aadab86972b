/* The survey in a program's own process, where its parts are. */
#include "library/stokes.h"

#include "library/survey/survey.h"

typedef struct {
  sb_stokes *system;
  FILE *progress;
  double seconds;
  const sb_survey_system *current;
  sb_arena problem; /* the current one's */
} surveyor;

static void show_step(void *context, size_t done, size_t total, const char *what) {
  const surveyor *s = context;
  fprintf(s->progress, "[%zu/%zu] %s\n", done, total, what);
  fflush(s->progress);
}

static void leave_system(surveyor *s) {
  sb_stokes_release(s->system->hold);
  s->system->hold = NULL;
  sb_arena_free(&s->problem);
}

/* The progress callback is asked at the start of each run, and only it can end the survey. */
static sb_status run_here(void *context, const sb_survey_system *next, sb_record *record) {
  surveyor *s = context;
  sb_stokes *system = s->system;
  const sb_recipe *recipe = NULL;
  if (next != s->current) {
    leave_system(s);
    system->settings = next->settings;
    SB_TRY(sb_problem_load(&s->problem, &next->problem, &system->settings));
    s->current = next;
  }
  SB_TRY(sb_read_recipe(&system->arena, record, system->recipes, &recipe));
  system->next_call = 0;
  const sb_status status = sb_stokes_run(system, recipe, s->seconds, SB_SURVEY_RUN, record);
  return status == SB_INTERRUPTED ? status : SB_OK;
}

/* The list, or those of it that are cases, or are not. */
static sb_status choose(sb_arena *arena, const char *const *list, bool cases, bool others,
                        sb_texts *chosen) {
  size_t count = 0;
  while (list && list[count])
    count++;
  const char **texts = (const char **)sb_arena_allocate(arena, count, sizeof(char *));
  if (!texts)
    return SB_NO_MEMORY;
  *chosen = (sb_texts){0, texts};

  for (size_t i = 0; i < count; i++)
    if (sb_is_case(list[i]) ? cases : others)
      texts[chosen->count++] = list[i];
  return SB_OK;
}

static sb_status survey(sb_arena *arena, surveyor *s, const sb_survey_options *options) {
  sb_survey_request request = {.quick = options->quick != 0,
                               .directory =
                                   options->directory ? options->directory : "results/survey",
                               .tolerance = options->tol != 0 ? options->tol : SB_SURVEY_TOLERANCE,
                               .seconds = options->time_limit != 0 ? options->time_limit
                                          : options->quick         ? SB_QUICK_SURVEY_SECONDS
                                                                   : SB_SURVEY_SECONDS,
                               .run = run_here,
                               .progress = options->progress ? show_step : NULL,
                               .context = s};
  sb_survey_result result;
  s->seconds = request.seconds;
  s->system->options.tolerance = request.tolerance;
  s->system->options.accepts_floor = false;
  SB_TRY(sb_check_solver_options(&s->system->options));
  if (!(s->seconds > 0))
    return SB_FAIL(SB_BAD_INPUT, "the time limit must be positive, not %g", s->seconds);
  SB_TRY(choose(arena, options->solvers, true, true, &request.solvers));
  SB_TRY(choose(arena, options->problems, true, false, &request.cases));
  SB_TRY(choose(arena, options->problems, false, true, &request.paths));
  for (size_t i = 0; i < request.solvers.count; i++) {
    sb_recipe_context context = s->system->recipes;
    const sb_recipe *recipe = NULL;
    SB_TRY(sb_recipe_parse(arena, request.solvers.at[i], &context, &recipe));
  }
  SB_TRY(sb_survey(arena, &request, NULL, &result));
  json_t *all = json_pack("{s:O, s:O, s:O}", "ranking", result.ranking, "verdicts", result.verdicts,
                          "runs", result.runs);
  SB_TRY(sb_json_adopt(arena, all));
  return sb_stokes_show(s->system, all);
}

int sb_stokes_survey(sb_stokes *system, const sb_survey_options *options) {
  if (!system || !options || system->running)
    return SB_FAIL(SB_BAD_INPUT, "sb_stokes_survey needs options and a system that is not running");
  const sb_stokes before = *system;
  surveyor s = {.system = system, .progress = options->progress};
  sb_arena arena = {0};
  system->hold = NULL;
  system->penalty = SB_OWN_PENALTY;
  const sb_status status = SB_AWAY_FROM_HOST(&system->host, survey(&arena, &s, options));
  leave_system(&s);
  sb_arena_free(&arena);
  system->hold = before.hold;
  system->penalty = before.penalty;
  system->settings = before.settings;
  system->options = before.options;
  return status;
}
