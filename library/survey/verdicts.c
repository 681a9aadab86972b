#include "library/survey/verdicts.h"

/* Of equals, the last is the one that only checks. */
void sb_compare_solutions(const sb_survey_plan *plan, int system) {
  sb_trial *const first = sb_trial_of(plan, system, 0);
  sb_trial *const last = first + plan->solvers.count;
  const sb_trial *middle = NULL;
  double least = INFINITY;
  for (const sb_trial *candidate = first; candidate <= last; candidate++) {
    double sum = 0;
    if (candidate->outcome != SB_SOLVED)
      continue;
    for (const sb_trial *other = first; other <= last; other++)
      if (other->outcome == SB_SOLVED)
        sum += fmin(sb_probe_distance(&other->record, &candidate->record), 100 * SB_AGREEMENT);
    if (sum <= least * (candidate == last ? 2 : 1)) {
      middle = candidate;
      least = sum;
    }
  }
  int solved = 0;
  for (const sb_trial *trial = first; trial <= last; trial++)
    solved += trial->outcome == SB_SOLVED;
  for (sb_trial *trial = first; trial <= last; trial++) {
    trial->distance = trial->outcome == SB_SOLVED && middle && solved > 1
                          ? sb_probe_distance(&trial->record, &middle->record)
                          : NAN;
    trial->outcome = trial->distance > SB_AGREEMENT ? SB_DIFFERS : trial->outcome;
  }
}

double sb_trial_count(const sb_trial *trial) {
  return round((double)trial->record.iterations *
               (isnan(trial->record.inner_mean_a) ? 1 : trial->record.inner_mean_a));
}

const char *sb_trial_text(sb_json_builder *builder, const sb_trial *trial) {
  switch (trial->outcome) {
  case SB_SOLVED:
    return sb_builder_text(builder, "%.0f", sb_trial_count(trial));
  case SB_DIFFERS:
    return sb_builder_text(builder, "differs by %.0e", trial->distance);
  case SB_REFUSED:
    return "does not apply";
  case SB_NOT_RUN:
    return "not run";
  default:
    return sb_status_name((sb_status)trial->record.status);
  }
}

sb_verdict sb_judge_series(sb_json_builder *builder, const sb_survey_plan *plan,
                           const sb_series *series, size_t solver) {
  sb_verdict verdict = {.outcome = SB_NOT_RUN, .exponent = NAN};
  double most = 0;
  for (int i = 0; i < series->count; i++) {
    const sb_trial *trial = sb_trial_of(plan, series->systems[i], solver);
    verdict.outcome =
        SB_MAX(verdict.outcome, trial->outcome == SB_NOT_RUN ? SB_TOO_SLOW : trial->outcome);
    most = i > 0 && trial->outcome == SB_SOLVED ? fmax(most, sb_trial_count(trial)) : most;
  }
  if (verdict.outcome != SB_SOLVED) {
    verdict.text = verdict.outcome == SB_REFUSED    ? "does not apply"
                   : verdict.outcome == SB_DIFFERS  ? "differs"
                   : verdict.outcome == SB_TOO_SLOW ? "time limit"
                                                    : "fails";
    return verdict;
  }
  const double second = sb_trial_count(sb_trial_of(plan, series->systems[1], solver));
  verdict.robust = most <= fmax((1 + SB_ROBUST_GROWTH) * second, second + SB_ROBUST_STEPS);
  verdict.exponent = log(fmax(most, 1) / fmax(second, 1)) /
                     log(series->values[series->count - 1] / series->values[1]);
  verdict.text = verdict.robust
                     ? "robust"
                     : sb_builder_text(builder, "%s^%.2f", sb_questions[series->question].symbol,
                                       verdict.exponent);
  return verdict;
}

double sb_time_ratio(const sb_survey_plan *plan, int system, size_t solver) {
  double least = INFINITY;
  for (size_t other = 0; other < plan->solvers.count; other++)
    if (sb_trial_of(plan, system, other)->outcome == SB_SOLVED)
      least = fmin(least, sb_trial_seconds(sb_trial_of(plan, system, other)));
  const sb_trial *trial = sb_trial_of(plan, system, solver);
  return trial->outcome == SB_SOLVED ? sb_trial_seconds(trial) / least : INFINITY;
}

static bool is_worse(const sb_verdict *a, const sb_verdict *b) {
  if (a->outcome == SB_REFUSED || b->outcome == SB_REFUSED)
    return a->outcome != SB_REFUSED;
  return a->outcome != b->outcome ? a->outcome > b->outcome
         : a->robust != b->robust ? b->robust
                                  : a->exponent > b->exponent;
}

/* The worst of the series that vary one thing. Returns it in a few words, or NULL if there are
 * none. */
static const char *judge_question(sb_json_builder *builder, const sb_survey_plan *plan,
                                  sb_question question, size_t solver, json_t *rows) {
  const sb_series *worst = NULL;
  sb_verdict verdict = {0};
  int taken = 0;
  int robust = 0;
  for (const sb_series *series = plan->series; series < plan->series + plan->series_count;
       series++) {
    if (series->question != question)
      continue;
    const sb_verdict own = sb_judge_series(builder, plan, series, solver);
    taken += own.outcome != SB_REFUSED;
    robust += own.robust;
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
                    json_pack("{s:s, s:o, s:s, s:s, s:b, s:o, s:i, s:i, s:o, s:s}", "kind",
                              "verdict", "solver", sb_json_text(plan->solvers.at[solver]), "varied",
                              sb_questions[question].name, "verdict", verdict.text, "robust",
                              verdict.robust, "exponent", sb_json_number(verdict.exponent),
                              "problems", taken, "robust_on", robust, "worst",
                              sb_json_text(worst->problem), "evidence", evidence));
  return verdict.robust || !taken
             ? verdict.text
             : sb_builder_text(builder, "%s (%d/%d)", verdict.text, robust, taken);
}

static json_t *rank_solver(sb_json_builder *builder, const sb_survey_plan *plan, size_t solver) {
  int solved = 0;
  int fastest = 0;
  double logarithms = 0;
  for (int system = 0; system < plan->system_count; system++) {
    const double ratio = sb_time_ratio(plan, system, solver);
    solved += isfinite(ratio) != 0;
    fastest += ratio == 1;
    logarithms += isfinite(ratio) ? log(ratio) : 0;
  }
  return sb_builder_keep(
      builder, json_pack("{s:s, s:o, s:i, s:i, s:i, s:o}", "kind", "ranking", "solver",
                         sb_json_text(plan->solvers.at[solver]), "systems", plan->system_count,
                         "solved", solved, "fastest", fastest, "time_ratio",
                         sb_json_number(solved ? exp(logarithms / solved) : NAN)));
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
      record.history = record.probes = record.assembly_samples = record.setup_samples =
          record.solve_samples = record.total_samples = (sb_numbers){0};
      SB_TRY(sb_schema_encode(builder->arena, &sb_record_schema, &record, SB_SOLVE, &row));
      sb_builder_put(builder, row, "kind", json_string("run"));
      sb_builder_put(builder, row, "outcome", json_string(outcomes[trial->outcome]));
      sb_builder_put(builder, row, "distance", sb_json_number(trial->distance));
      sb_builder_append(builder, rows, json_incref(row));
    }
  return SB_OK;
}

static bool ranks_before(const json_t *a, const json_t *b) {
  return sb_number(a, "solved") != sb_number(b, "solved")
             ? sb_number(a, "solved") > sb_number(b, "solved")
             : sb_number(a, "time_ratio") < sb_number(b, "time_ratio");
}

sb_status sb_tabulate_survey(sb_arena *arena, const sb_survey_plan *plan,
                             sb_survey_result *result) {
  static const sb_column ranks[] = {{"solver", NULL, SB_WORDS},
                                    {"solved"},
                                    {"fastest"},
                                    {"time_ratio", "time over best", SB_THREE_DIGITS}};
  sb_json_builder builder = {.arena = arena};
  sb_column *columns = NULL;
  *result = (sb_survey_result){.runs = sb_builder_keep(&builder, json_array()),
                               .verdicts = sb_builder_keep(&builder, json_array()),
                               .ranking = sb_builder_keep(&builder, json_array())};
  SB_TRY(list_runs(&builder, plan, result->runs));
  for (size_t solver = 0; solver < plan->solvers.count; solver++) {
    json_t *row = rank_solver(&builder, plan, solver);
    size_t place = 0;
    for (sb_question question = 0; question < SB_QUESTIONS; question++)
      sb_builder_put(
          &builder, row, sb_questions[question].name,
          sb_json_text(judge_question(&builder, plan, question, solver, result->verdicts)));
    while (place < json_array_size(result->ranking) &&
           !ranks_before(row, json_array_get(result->ranking, place)))
      place++;
    if (json_array_insert(result->ranking, place, row) != 0)
      return SB_FAIL(SB_NO_MEMORY, "out of memory for a table");
  }
  SB_ALLOC(arena, columns, SB_COUNT(ranks) + SB_QUESTIONS);
  result->summary =
      (sb_table){.columns = columns,
                 .rows = result->ranking,
                 .caption = sb_builder_text(
                     &builder,
                     "The solvers on %d systems, by how many they solved and then by "
                     "their mean time. A verdict is the worst over the "
                     "problems, with the share of those on which the solver was robust.",
                     plan->system_count)};
  for (int i = 0; i < SB_COUNT(ranks); i++)
    columns[result->summary.column_count++] = ranks[i];
  for (sb_question question = 0; question < SB_QUESTIONS; question++)
    if (sb_text(json_array_get(result->ranking, 0), sb_questions[question].name))
      columns[result->summary.column_count++] =
          (sb_column){.key = sb_questions[question].name, .style = SB_WORDS};
  return builder.status;
}
