#include "library/survey/report.h"

#include "core/base/file.h"
#include "library/survey/figures.h"

static sb_status write_series(sb_survey_report *r, const sb_series *series, int number) {
  const sb_question_words *words = &sb_questions[series->question];
  const sb_settings *settings = &r->plan->systems[series->systems[0]].settings;
  sb_column columns[SB_MOST_VALUES + 3] = {{"problem", NULL, SB_WORDS}, {"solver", NULL, SB_WORDS}};
  json_t *rows = sb_builder_keep(&r->builder, json_array());
  for (int i = 0; i < series->count; i++)
    columns[2 + i] = (sb_column){.key = sb_builder_text(&r->builder, "%.0f", series->values[i]),
                                 .group = words->symbol};
  columns[2 + series->count] = (sb_column){"verdict", NULL, SB_WORDS};
  for (size_t solver = 0; solver < r->plan->solvers.count; solver++) {
    json_t *row =
        sb_builder_append(&r->builder, rows,
                          json_pack("{s:o, s:o, s:s}", "problem", sb_json_text(series->problem),
                                    "solver", sb_json_text(r->plan->solvers.at[solver]), "verdict",
                                    sb_judge_series(&r->builder, r->plan, series, solver).text));
    for (int i = 0; i < series->count; i++) {
      const sb_trial *trial = sb_trial_of(r->plan, series->systems[i], solver);
      sb_builder_put(&r->builder, row, columns[2 + i].key,
                     trial->outcome == SB_SOLVED ? sb_json_number(sb_trial_count(trial))
                                                 : json_string(sb_trial_text(&r->builder, trial)));
    }
  }
  const sb_table table = {
      sb_builder_text(&r->builder, "Iterations by %s%s%s%s.", words->name,
                      series->question == SB_PENALTY ? ", as a multiple of the automatic one" : "",
                      series->question == SB_DEGREE
                          ? ""
                          : sb_builder_text(&r->builder, ", at k′ = %d", settings->degree),
                      series->question == SB_MESH
                          ? ""
                          : sb_builder_text(&r->builder, ", for n = %d", settings->elements)),
      columns, series->count + 3, rows};
  SB_TRY(r->builder.status);
  SB_TRY(sb_table_save(
      r->builder.arena,
      sb_builder_text(&r->builder, "%s/tables/%s-%02d", r->directory, words->name, number),
      &table));
  return sb_document_table(&r->page, &table);
}

static sb_status draw_problem(sb_survey_report *r, int first, int number) {
  const sb_survey_plan *plan = r->plan;
  int own[SB_QUESTIONS] = {first};
  int count = 1;
  for (int i = first + 1; i < plan->series_count && plan->series[i].question != SB_MESH; i++)
    own[count++] = i;
  SB_TRY(sb_draw_iterations(r, own, count, NULL,
                            sb_builder_text(&r->builder, "iterations-%02d", number)));
  return sb_draw_times(r, &plan->series[first], number);
}

/* Each quantity on the first problem that has it. */
static sb_status draw_lead(sb_survey_report *r) {
  int chosen[SB_QUESTIONS];
  int count = 0;
  for (sb_question question = 0; question < SB_QUESTIONS; question++)
    if (sb_first_series(r->plan, question))
      chosen[count++] = (int)(sb_first_series(r->plan, question) - r->plan->series);
  return sb_draw_iterations(r, chosen, count, NULL, "iterations");
}

/* The figure has the first problems whose walls move, and the solvers that take convection. */
static sb_status write_transport(sb_survey_report *r, const sb_table *ranking) {
  enum { MOST_PANELS = 4 };
  const sb_survey_plan *plan = r->plan;
  int chosen[MOST_PANELS];
  int count = 0;
  sb_document_heading(&r->page, "Reaction and convection");
  SB_TRY(sb_table_save(r->builder.arena,
                       sb_builder_text(&r->builder, "%s/tables/transport", r->directory), ranking));
  SB_TRY(sb_document_table(&r->page, ranking));
  for (int i = 0; i < plan->series_count && count < MOST_PANELS; i++)
    if (plan->series[i].question == SB_REYNOLDS) {
      chosen[count++] = i - 1; /* the same problem's reaction */
      chosen[count++] = i;
    }
  return count
             ? sb_draw_iterations(r, chosen, count, sb_first_series(plan, SB_REYNOLDS), "transport")
             : SB_OK;
}

/* Both tables of the ranking side by side. */
static sb_status save_summary(sb_survey_report *r, const sb_survey_result *result) {
  enum { LEADING = 4 };
  sb_table summary = result->speed;
  sb_column *columns = NULL;
  SB_ALLOC(r->builder.arena, columns, result->speed.column_count + result->robustness.column_count);
  summary.columns = columns;
  summary.column_count = 0;
  for (int i = 0; i < LEADING; i++)
    columns[summary.column_count++] = result->speed.columns[i];
  for (int i = 1; i < result->robustness.column_count; i++)
    columns[summary.column_count++] = result->robustness.columns[i];
  for (int i = LEADING; i < result->speed.column_count; i++)
    columns[summary.column_count++] = result->speed.columns[i];
  return sb_table_save(r->builder.arena, sb_builder_text(&r->builder, "%s/summary", r->directory),
                       &summary);
}

static void write_rule(sb_survey_report *r) {
  const sb_survey_request *request = r->plan->request;
  sb_document_heading(&r->page, "The rule");
  sb_document_paragraph(
      &r->page, sb_builder_text(&r->builder,
                                "Each series varies one thing. A run stops at a true relative "
                                "residual of %g, or after %g s. Its iterations are the outer ones, "
                                "or all those of an inner iteration on the velocity; with "
                                "convection, their mean over the nonlinear steps. "
                                "A solution differs if its velocity or its pressure is further "
                                "than %g from the one that is nearest to all the others. "
                                "The time over the best is a geometric mean over the systems that "
                                "a solver solved, from one run each.",
                                request->tolerance, request->seconds, SB_AGREEMENT));
  sb_document_paragraph(
      &r->page,
      sb_builder_text(
          &r->builder,
          "A power of the value is fitted to the iterations of a series. If the fit rises by more "
          "than %.0f%% and more than %d over the range, the verdict is that power. Otherwise it is "
          "robust. "
          "It is inconclusive with fewer than %d values, as after a time limit; if the last "
          "interval contradicts the fit; if the iterations peak in between; and, in place of "
          "robust, if the finest mesh has fewer than %d elements across a patch.",
          100 * SB_LEVEL_SHARE, SB_LEVEL_STEPS, SB_LEAST_VALUES, SB_CONVINCING_ELEMENTS));
}

static sb_status write_problems(sb_survey_report *r) {
  int number = 0;
  sb_document_heading(&r->page, "The evidence, problem by problem");
  for (const sb_series *series = r->plan->series; series < r->plan->series + r->plan->series_count;
       series++) {
    if (series->question == SB_MESH) {
      sb_document_subheading(&r->page, series->problem);
      SB_TRY(draw_problem(r, (int)(series - r->plan->series), ++number));
    }
    SB_TRY(write_series(r, series, number));
  }
  return SB_OK;
}

static sb_status write_failures(sb_survey_report *r, json_t *runs) {
  static const sb_column columns[] = {
      {"case", NULL, SB_WORDS},    {"degree", "k′"},
      {"elements", "n"},           {"solver", NULL, SB_WORDS},
      {"outcome", NULL, SB_WORDS}, {"distance", NULL, SB_SCIENTIFIC},
      {"message", NULL, SB_PHRASE}};
  json_t *rows = sb_builder_keep(&r->builder, json_array());
  for (size_t i = 0; i < json_array_size(runs); i++)
    if (sb_text_is(json_array_get(runs, i), "outcome", "fails") ||
        sb_text_is(json_array_get(runs, i), "outcome", "differs"))
      sb_builder_append(&r->builder, rows, json_incref(json_array_get(runs, i)));
  return json_array_size(rows)
             ? sb_document_details(&r->page, "The runs that failed or differ",
                                   &(sb_table){"", columns, SB_COUNT(columns), rows})
             : SB_OK;
}

static sb_status write_overview(sb_survey_report *r, const sb_survey_result *result) {
  static const sb_column columns[] = {{"solver", NULL, SB_WORDS},
                                      {"varied", NULL, SB_WORDS},
                                      {"verdict", NULL, SB_WORDS},
                                      {"robust_on", "robust on"},
                                      {"problems", "of"},
                                      {"worst", "worst problem", SB_WORDS},
                                      {"evidence", "its iterations, by value", SB_PHRASE}};
  const sb_table verdicts = {"Each verdict, with the problem that decides it.", columns,
                             SB_COUNT(columns), result->verdicts, .breakable = true};
  SB_TRY(save_summary(r, result));
  SB_TRY(sb_table_save(r->builder.arena, sb_builder_text(&r->builder, "%s/verdicts", r->directory),
                       &verdicts));
  SB_TRY(draw_lead(r));
  SB_TRY(sb_document_table(&r->page, &result->robustness));
  sb_document_heading(&r->page, "The ranking");
  SB_TRY(sb_document_table(&r->page, &result->speed));
  SB_TRY(sb_draw_profile(r));
  SB_TRY(write_transport(r, &result->transport));
  write_rule(r);
  SB_TRY(sb_document_details(&r->page, "The verdicts with their evidence", &verdicts));
  return write_failures(r, result->runs);
}

static sb_status write_machine(sb_survey_report *r, json_t *machine) {
  static const sb_column columns[] = {{"what", NULL, SB_WORDS}, {"value", NULL, SB_WORDS}};
  json_t *rows = sb_builder_keep(&r->builder, json_array());
  const char *key = NULL;
  json_t *value = NULL;
  json_object_foreach (machine, key, value)
    sb_builder_append(&r->builder, rows, json_pack("{s:s, s:O}", "what", key, "value", value));
  return machine ? sb_document_details(&r->page, "Machine and build",
                                       &(sb_table){"", columns, SB_COUNT(columns), rows})
                 : SB_OK;
}

sb_status sb_write_survey(sb_arena *arena, const sb_survey_plan *plan,
                          const sb_survey_result *result, json_t *machine) {
  sb_survey_report r = {
      .builder = {.arena = arena}, .plan = plan, .directory = plan->request->directory};
  sb_output *output = NULL;
  SB_TRY(sb_make_directory(sb_builder_text(&r.builder, "%s/tables", r.directory)));
  SB_TRY(sb_output_open(arena, &output, "%s/runs.csv", r.directory));
  SB_TRY(sb_records_write(output->stream, SB_CSV, SB_SOLVE, result->runs));
  SB_TRY(sb_output_commit(output));
  SB_TRY(sb_output_open(arena, &output, "%s/report.html", r.directory));
  r.page = (sb_document){output->stream, SB_HTML, r.directory};
  sb_document_begin(&r.page, "stokesbench: survey");
  SB_TRY(write_overview(&r, result));
  SB_TRY(write_machine(&r, machine));
  SB_TRY(write_problems(&r));
  sb_document_end(&r.page);
  SB_TRY(r.builder.status);
  SB_TRY(sb_output_commit(output));
  return r.undrawn ? SB_FAIL(SB_IO_ERROR, "the report lacks its figures: %s", r.undrawn) : SB_OK;
}
