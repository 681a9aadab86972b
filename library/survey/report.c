#include "library/survey/report.h"

#include "core/base/file.h"
#include "plots/document.h"
#include "plots/figure.h"

#include <string.h>

typedef struct {
  sb_json_builder builder;
  const sb_survey_plan *plan;
  const char *directory;
  sb_document page;
  const char *undrawn; /* why a figure is missing */
} report;

/* Each solver keeps its line's style in every figure. */
typedef struct {
  json_t *lines;
  const char *titles, *styles;
  int count;
} curves;

static void add_point(report *r, const curves *c, double x, double y) {
  sb_builder_append(&r->builder, c->lines, sb_json_array((const double[]){x, y}, 2));
}

static void end_curve(report *r, curves *c, size_t solver) {
  const char *name = r->plan->solvers.at[solver];
  for (int i = 0; i < 2; i++)
    sb_builder_append(&r->builder, c->lines, json_array());
  c->titles = sb_builder_text(&r->builder, "%s%.*s|", c->titles, (int)strcspn(name, "|"), name);
  c->styles = sb_builder_text(&r->builder, "%s %zu", c->styles, solver + 1);
  c->count++;
}

static sb_status draw(report *r, const curves *c, const char *name, const char *problem,
                      const char *caption) {
  const sb_figure figure = {
      r->directory, name, "survey.gp",
      sb_builder_keep(&r->builder, json_pack("{s:O, s:o, s:s, s:i, s:i, s:o}", "points", c->lines,
                                             "titles", sb_json_text(c->titles), "styles", c->styles,
                                             "curves", c->count, "is_profile", !problem, "heading",
                                             sb_json_text(problem ? problem : "")))};
  SB_TRY(r->builder.status);
  if (c->count == 0)
    return sb_figure_remove(&figure);
  SB_TRY(sb_figure_save(r->builder.arena, &figure));
  if (sb_figure_draw(r->builder.arena, &figure, true) == SB_OK)
    return sb_document_figure(&r->page, name, 0, caption);
  r->undrawn = sb_builder_text(&r->builder, "%s", sb_error_message());
  return SB_OK;
}

static sb_status draw_profile(report *r) {
  const sb_survey_plan *plan = r->plan;
  curves c = {sb_builder_keep(&r->builder, json_array()), "", ""};
  double *ratios = NULL;
  double widest = 10;
  SB_ALLOC(r->builder.arena, ratios, plan->solvers.count * plan->system_count);
  for (size_t i = 0; i < plan->solvers.count * plan->system_count; i++) {
    ratios[i] = sb_time_ratio(plan, (int)(i % plan->system_count), i / plan->system_count);
    widest = isfinite(ratios[i]) ? fmax(widest, ratios[i]) : widest;
  }
  for (size_t solver = 0; solver < plan->solvers.count; solver++, ratios += plan->system_count) {
    int solved = 0;
    sb_sort((size_t)plan->system_count, ratios);
    add_point(r, &c, 1, 0);
    for (; solved < plan->system_count && isfinite(ratios[solved]); solved++)
      add_point(r, &c, ratios[solved], (solved + 1.0) / plan->system_count);
    add_point(r, &c, 1.5 * widest, (double)solved / plan->system_count);
    end_curve(r, &c, solver);
  }
  return draw(r, &c, "profile", NULL,
              "Performance profiles, after Dolan and Moré: the share of the systems that a solver "
              "solves within a factor of the "
              "least time. A system that it refuses counts as not solved.");
}

static sb_status draw_times(report *r, const sb_series *series, int number) {
  curves c = {sb_builder_keep(&r->builder, json_array()), "", ""};
  for (size_t solver = 0; solver < r->plan->solvers.count; solver++) {
    const size_t before = json_array_size(c.lines);
    for (int i = 0; i < series->count; i++) {
      const sb_trial *trial = sb_trial_of(r->plan, series->systems[i], solver);
      if (trial->outcome == SB_SOLVED)
        add_point(r, &c, (double)(trial->record.n_u + trial->record.n_p), sb_trial_seconds(trial));
    }
    if (json_array_size(c.lines) > before)
      end_curve(r, &c, solver);
  }
  return draw(r, &c, sb_builder_text(&r->builder, "times-%02d", number), series->problem,
              "Assembly, set-up and solve against the unknowns.");
}

static sb_status write_series(report *r, const sb_series *series, int number) {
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
      sb_builder_text(&r->builder, "Steps by %s%s%s%s.", words->name,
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

static sb_status write_problems(report *r) {
  int number = 0;
  sb_document_heading(&r->page, "The evidence, problem by problem");
  for (const sb_series *series = r->plan->series; series < r->plan->series + r->plan->series_count;
       series++) {
    if (series->question == SB_MESH) {
      sb_document_subheading(&r->page, series->problem);
      SB_TRY(draw_times(r, series, ++number));
    }
    SB_TRY(write_series(r, series, number));
  }
  return SB_OK;
}

static sb_status write_failures(report *r, json_t *runs) {
  static const sb_column columns[] = {
      {"case", NULL, SB_WORDS},    {"degree", "k′"},
      {"elements", "n"},           {"solver", NULL, SB_WORDS},
      {"outcome", NULL, SB_WORDS}, {"distance", NULL, SB_SCIENTIFIC},
      {"message", NULL, SB_WORDS}};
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

static sb_status write_overview(report *r, const sb_survey_result *result) {
  static const sb_column columns[] = {{"solver", NULL, SB_WORDS},
                                      {"varied", NULL, SB_WORDS},
                                      {"verdict", NULL, SB_WORDS},
                                      {"robust_on", "robust on"},
                                      {"problems", "of"},
                                      {"worst", "worst problem", SB_WORDS},
                                      {"evidence", "its steps, by value", SB_WORDS}};
  const sb_table verdicts = {"Each verdict, with the problem that decides it.", columns,
                             SB_COUNT(columns), result->verdicts, .breakable = true};
  SB_TRY(sb_table_save(r->builder.arena, sb_builder_text(&r->builder, "%s/summary", r->directory),
                       &result->summary));
  SB_TRY(sb_table_save(r->builder.arena, sb_builder_text(&r->builder, "%s/verdicts", r->directory),
                       &verdicts));
  SB_TRY(sb_document_table(&r->page, &result->summary));
  SB_TRY(draw_profile(r));
  sb_document_heading(&r->page, "The rule");
  sb_document_paragraph(
      &r->page, sb_builder_text(
                    &r->builder,
                    "Each series varies one thing. A run stops at a true relative residual of %g, "
                    "or after %g s. Its steps are the outer ones, or all those of an "
                    "inner iteration on the velocity. A solver is robust if, from the second value "
                    "of a series on, its steps grow by at most %.0f%% or by at most %d. "
                    "Otherwise the verdict is the power of the value by which they grow over that "
                    "range. After a time limit the rest of a series is not run. "
                    "A solution differs if its velocity or its pressure is further than %g from "
                    "the one that is nearest to all the others. "
                    "The time over the best is a geometric mean over the systems that a solver "
                    "solved, from one run each.",
                    r->plan->request->tolerance, r->plan->request->seconds, 100 * SB_ROBUST_GROWTH,
                    SB_ROBUST_STEPS, SB_AGREEMENT));
  SB_TRY(sb_document_details(&r->page, "The verdicts with their evidence", &verdicts));
  return write_failures(r, result->runs);
}

static sb_status write_machine(report *r, json_t *machine) {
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
  report r = {.builder = {.arena = arena}, .plan = plan, .directory = plan->request->directory};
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
