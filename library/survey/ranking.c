#include "library/survey/ranking.h"

double sb_time_ratio(const sb_survey_plan *plan, int system, size_t solver) {
  double least = INFINITY;
  for (size_t other = 0; other < plan->solvers.count; other++)
    if (sb_trial_of(plan, system, other)->outcome == SB_SOLVED)
      least = fmin(least, sb_trial_seconds(sb_trial_of(plan, system, other)));
  const sb_trial *trial = sb_trial_of(plan, system, solver);
  return trial->outcome == SB_SOLVED ? sb_trial_seconds(trial) / least : INFINITY;
}

static bool is_worse(const sb_verdict *a, const sb_verdict *b) {
  return a->kind != b->kind ? a->kind > b->kind : a->exponent > b->exponent;
}

/* "fails on 1 of 4", where 4 problems were taken. */
static const char *summarize(sb_json_builder *builder, const sb_verdict *worst,
                             const int problems[SB_VERDICT_KINDS], int taken) {
  if (taken <= 1 || worst->kind == SB_ROBUST)
    return worst->text;
  if (worst->kind == SB_GROWS)
    return sb_builder_text(builder, "grows on %d of %d, up to %s", problems[SB_GROWS], taken,
                           worst->text);
  if (worst->kind == SB_INCONCLUSIVE && problems[SB_ROBUST] > 0)
    return sb_builder_text(builder, "robust on %d of %d, else inconclusive", problems[SB_ROBUST],
                           taken);
  return sb_builder_text(builder, "%s on %d of %d", worst->text, problems[worst->kind], taken);
}

/* The worst of the series that vary one thing. Returns it in a few words, or NULL if there are
 * none. */
static const char *judge_question(sb_json_builder *builder, const sb_survey_plan *plan,
                                  sb_question question, size_t solver, json_t *rows) {
  const sb_series *worst = NULL;
  sb_verdict verdict = {0};
  int taken = 0;
  int problems[SB_VERDICT_KINDS] = {0};
  for (const sb_series *series = plan->series; series < plan->series + plan->series_count;
       series++) {
    if (series->question != question)
      continue;
    const sb_verdict own = sb_judge_series(builder, plan, series, solver);
    taken += own.kind != SB_DOES_NOT_APPLY;
    problems[own.kind]++;
    if (!worst || is_worse(&own, &verdict)) {
      worst = series;
      verdict = own;
    }
  }
  if (!worst)
    return NULL;
  const char *evidence = "";
  for (int i = 0; i < worst->count; i++)
    evidence =
        sb_builder_text(builder, "%s%s%g: %s", evidence, i ? "; " : "", worst->values[i],
                        sb_trial_text(builder, sb_trial_of(plan, worst->systems[i], solver)));
  sb_builder_append(builder, rows,
                    json_pack("{s:s, s:o, s:s, s:s, s:b, s:o, s:i, s:i, s:o, s:s, s:i}", "kind",
                              "verdict", "solver", sb_json_text(plan->solvers.at[solver]), "varied",
                              sb_questions[question].name, "verdict", verdict.text, "robust",
                              verdict.kind == SB_ROBUST, "exponent",
                              sb_json_number(verdict.exponent), "problems", taken, "robust_on",
                              problems[SB_ROBUST], "worst", sb_json_text(worst->problem),
                              "evidence", evidence, "inconclusive_on", problems[SB_INCONCLUSIVE]));
  return summarize(builder, &verdict, problems, taken);
}

static json_t *rank_solver(sb_json_builder *builder, const sb_survey_plan *plan, size_t solver) {
  int outcomes[SB_FAILED + 1] = {0};
  int solved = 0;
  int fastest = 0;
  double logarithms = 0;
  for (int system = 0; system < plan->system_count; system++) {
    const double ratio = sb_time_ratio(plan, system, solver);
    outcomes[sb_trial_of(plan, system, solver)->outcome]++;
    solved += isfinite(ratio) != 0;
    fastest += ratio == 1;
    logarithms += isfinite(ratio) ? log(ratio) : 0;
  }
  return sb_builder_keep(
      builder,
      json_pack("{s:s, s:o, s:i, s:i, s:i, s:o, s:i, s:i, s:i, s:b}", "kind", "ranking", "solver",
                sb_json_text(plan->solvers.at[solver]), "systems", plan->system_count, "solved",
                solved, "fastest", fastest, "time_ratio",
                sb_json_number(solved ? exp(logarithms / solved) : NAN), "too_slow",
                outcomes[SB_TOO_SLOW] + outcomes[SB_NOT_RUN], "failed",
                outcomes[SB_FAILED] + outcomes[SB_DIFFERS], "refused", outcomes[SB_REFUSED],
                "baseline", plan->has_baseline && solver + 1 == plan->solvers.count));
}

/* Adds NAME_solved and NAME_time_ratio, of the systems that vary one thing. */
static void rank_on_question(sb_json_builder *builder, const sb_survey_plan *plan,
                             sb_question question, size_t solver, json_t *row) {
  const char *name = sb_questions[question].name;
  int solved = 0;
  double logarithms = 0;
  if (!sb_first_series(plan, question))
    return;
  for (const sb_series *series = plan->series; series < plan->series + plan->series_count; series++)
    for (int i = 0; i < (series->question == question ? series->count : 0); i++) {
      const double ratio = sb_time_ratio(plan, series->systems[i], solver);
      solved += isfinite(ratio) != 0;
      logarithms += isfinite(ratio) ? log(ratio) : 0;
    }
  sb_builder_put(builder, row, sb_builder_text(builder, "%s_solved", name), json_integer(solved));
  sb_builder_put(builder, row, sb_builder_text(builder, "%s_time_ratio", name),
                 sb_json_number(solved ? exp(logarithms / solved) : NAN));
}

static sb_status list_runs(sb_json_builder *builder, const sb_survey_plan *plan, json_t *rows) {
  static const char *const outcomes[] = {"not run", "solved",     "does not apply",
                                         "differs", "time limit", "fails"};
  for (int system = 0; system < plan->system_count; system++)
    for (size_t solver = 0; solver < plan->solvers.count; solver++) {
      const sb_trial *trial = sb_trial_of(plan, system, solver);
      sb_record record = trial->record;
      json_t *row = NULL;
      if (trial->outcome == SB_NOT_RUN)
        continue;
      record.history = record.nonlinear_history = record.projections = record.assembly_samples =
          record.setup_samples = record.solve_samples = record.total_samples = (sb_numbers){0};
      SB_TRY(sb_schema_encode(builder->arena, &sb_record_schema, &record, SB_SOLVE, &row));
      sb_builder_put(builder, row, "kind", json_string("run"));
      sb_builder_put(builder, row, "outcome", json_string(outcomes[trial->outcome]));
      sb_builder_put(builder, row, "distance", sb_json_number(trial->distance));
      sb_builder_append(builder, rows, json_incref(row));
    }
  return SB_OK;
}

/* Each criterion is a count, and then a time. */
static bool ranks_before(const json_t *a, const json_t *b, const char *const criteria[][2],
                         int count) {
  for (int i = 0; i < count; i++) {
    const double more = sb_number(a, criteria[i][0]) - sb_number(b, criteria[i][0]);
    const double longer = sb_number(a, criteria[i][1]) - sb_number(b, criteria[i][1]);
    if (fabs(more) > 0)
      return more > 0;
    if (fabs(longer) > 0)
      return longer < 0;
  }
  return false;
}

static sb_status insert_by_rank(json_t *ranking, json_t *row, const char *const criteria[][2],
                                int count) {
  size_t place = 0;
  while (place < json_array_size(ranking) &&
         !ranks_before(row, json_array_get(ranking, place), criteria, count))
    place++;
  return json_array_insert(ranking, place, row) == 0
             ? SB_OK
             : SB_FAIL(SB_NO_MEMORY, "out of memory for a table");
}

static sb_status describe_transport(sb_json_builder *builder, const sb_survey_plan *plan,
                                    sb_survey_result *result) {
  enum { PER_QUESTION = 2 };
  static const char *const criteria[][2] = {{"reynolds_solved", "reynolds_time_ratio"},
                                            {"reaction_solved", "reaction_time_ratio"}};
  static const sb_column columns[] = {{"solver", NULL, SB_WORDS},
                                      {"reaction_solved", "reaction: solved"},
                                      {"reaction_time_ratio", "time over best", SB_THREE_DIGITS},
                                      {"reynolds_solved", "convection: solved"},
                                      {"reynolds_time_ratio", "time over best", SB_THREE_DIGITS}};
  json_t *rows = sb_builder_keep(builder, json_array());
  for (size_t i = 0; i < json_array_size(result->ranking); i++)
    SB_TRY(insert_by_rank(rows, json_array_get(result->ranking, i), criteria, SB_COUNT(criteria)));
  result->transport =
      (sb_table){"The same for the systems with a reaction, and with convection.", columns,
                 SB_COUNT(columns) - (sb_first_series(plan, SB_REYNOLDS) ? 0 : PER_QUESTION), rows};
  return SB_OK;
}

static sb_status describe_tables(sb_json_builder *builder, const sb_survey_plan *plan,
                                 sb_survey_result *result) {
  static const sb_column ranks[] = {{"solver", NULL, SB_WORDS},
                                    {"solved"},
                                    {"fastest"},
                                    {"time_ratio", "time over best", SB_THREE_DIGITS},
                                    {"too_slow", "too slow"},
                                    {"failed"},
                                    {"refused", "does not apply"}};
  sb_column *columns = NULL;
  int count = 0;
  SB_ALLOC(builder->arena, columns, 1 + SB_QUESTIONS);
  columns[count++] = (sb_column){"solver", NULL, SB_PHRASE};
  for (sb_question question = 0; question < SB_QUESTIONS; question++)
    if (sb_text(json_array_get(result->ranking, 0), sb_questions[question].name))
      columns[count++] = (sb_column){.key = sb_questions[question].name, .style = SB_PHRASE};
  result->speed = (sb_table){
      sb_builder_text(
          builder,
          "The solvers on %d systems, by how many they solved and then by their mean time.%s",
          plan->system_count,
          plan->has_baseline ? " The built-in `" SB_BASELINE "` is there as a baseline." : ""),
      ranks, SB_COUNT(ranks), result->ranking};
  result->robustness = (sb_table){"Do the iterations grow? Each cell has the worst verdict, and on "
                                  "how many of the problems it was reached.",
                                  columns, count, result->ranking};
  SB_TRY(builder->status);
  return describe_transport(builder, plan, result);
}

sb_status sb_tabulate_survey(sb_arena *arena, const sb_survey_plan *plan,
                             sb_survey_result *result) {
  static const char *const criteria[][2] = {{"solved", "time_ratio"}};
  sb_json_builder builder = {.arena = arena};
  *result = (sb_survey_result){.runs = sb_builder_keep(&builder, json_array()),
                               .verdicts = sb_builder_keep(&builder, json_array()),
                               .ranking = sb_builder_keep(&builder, json_array())};
  SB_TRY(list_runs(&builder, plan, result->runs));
  for (size_t solver = 0; solver < plan->solvers.count; solver++) {
    json_t *row = rank_solver(&builder, plan, solver);
    rank_on_question(&builder, plan, SB_DRAG, solver, row);
    rank_on_question(&builder, plan, SB_REYNOLDS, solver, row);
    for (sb_question question = 0; question < SB_QUESTIONS; question++)
      sb_builder_put(
          &builder, row, sb_questions[question].name,
          sb_json_text(judge_question(&builder, plan, question, solver, result->verdicts)));
    SB_TRY(insert_by_rank(result->ranking, row, criteria, SB_COUNT(criteria)));
  }
  return describe_tables(&builder, plan, result);
}
