#include "library/survey/survey.h"

#include "core/base/file.h"
#include "library/survey/report.h"

#include <string.h>

typedef struct {
  sb_json_builder builder;
  sb_survey_plan plan;
  bool *visited; /* of the systems */
  size_t done;
} tour;

static sb_outcome outcome_of(const sb_record *record) {
  switch (record->status) {
  case SB_OK:
    return record->projections.count ? SB_SOLVED : SB_FAILED;
  case SB_BAD_INPUT:
    return SB_REFUSED;
  case SB_TIME_LIMIT:
    return SB_TOO_SLOW;
  default:
    return SB_FAILED;
  }
}

static sb_status run_trial(tour *t, const sb_series *series, int point, size_t solver,
                           const char *name) {
  const sb_survey_request *request = t->plan.request;
  sb_trial *trial = sb_trial_of(&t->plan, series->systems[point], solver);
  if (request->progress)
    request->progress(
        request->context, t->done, (size_t)t->plan.system_count * t->plan.solvers.count,
        sb_builder_text(&t->builder, "%s, %s %g: %s", series->problem,
                        sb_questions[series->question].name, series->values[point], name));
  trial->record = sb_empty_record();
  trial->record.solver = name;
  SB_TRY(request->run(request->context, &t->plan.systems[series->systems[point]], &trial->record));
  trial->outcome = outcome_of(&trial->record);
  return SB_OK;
}

/* With fewer than three solutions, a trusted solver adds one to check them by. */
static sb_status visit_system(tour *t, const sb_series *series, int point) {
  const sb_survey_plan *plan = &t->plan;
  const int system = series->systems[point];
  int solved = 0;
  for (size_t solver = 0; solver < plan->solvers.count; solver++) {
    const sb_outcome before =
        point > 0 ? sb_trial_of(plan, series->systems[point - 1], solver)->outcome : SB_SOLVED;
    t->done++;
    if (before != SB_TOO_SLOW && before != SB_NOT_RUN)
      SB_TRY(run_trial(t, series, point, solver, plan->solvers.at[solver]));
    solved += sb_trial_of(plan, system, solver)->outcome == SB_SOLVED;
  }
  if (solved > 0 && solved < 3)
    SB_TRY(run_trial(t, series, point, plan->solvers.count,
                     plan->systems[system].dim == 2 ? "refine(lu)"
                                                    : "gmres(triangular(mg, fd), restart=200)"));
  sb_compare_solutions(plan, system);
  t->visited[system] = true;
  return SB_OK;
}

sb_status sb_survey(sb_arena *arena, const sb_survey_request *request, json_t *machine,
                    sb_survey_result *result) {
  tour t = {.builder = {.arena = arena}};
  *result = (sb_survey_result){0};
  SB_TRY(sb_plan_survey(arena, request, &t.plan));
  SB_TRY(sb_make_directory(request->directory));
  SB_ALLOC(arena, t.visited, t.plan.system_count);
  for (const sb_series *series = t.plan.series; series < t.plan.series + t.plan.series_count;
       series++)
    for (int point = 0; point < series->count; point++)
      if (!t.visited[series->systems[point]])
        SB_TRY(visit_system(&t, series, point));
  SB_TRY(sb_tabulate_survey(arena, &t.plan, result));
  return sb_write_survey(arena, &t.plan, result, machine);
}
