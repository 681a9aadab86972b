#include "library/survey/figures.h"

#include "plots/figure.h"

#include <string.h>

/* Each solver keeps its line's style in every figure. */
typedef struct {
  json_t *lines;
  const char *titles, *styles;
  int count;
} curves;

static void add_point(sb_survey_report *r, const curves *c, double x, double y) {
  sb_builder_append(&r->builder, c->lines, sb_json_array((const double[]){x, y}, 2));
}

/* A list of items that each end in a bar. */
static const char *with_item(sb_json_builder *builder, const char *list, const char *item) {
  return sb_builder_text(builder, "%s%.*s|", list, (int)strcspn(item, "|"), item);
}

static sb_status add_figure(sb_survey_report *r, const sb_figure *figure, const char *caption) {
  SB_TRY(r->builder.status);
  SB_TRY(sb_figure_save(r->builder.arena, figure));
  if (sb_figure_draw(r->builder.arena, figure, true) == SB_OK)
    return sb_document_figure(&r->page, figure->name, 0, caption);
  r->undrawn = sb_builder_text(&r->builder, "%s", sb_error_message());
  return SB_OK;
}

static void end_curve(sb_survey_report *r, curves *c, size_t solver) {

  for (int i = 0; i < 2; i++)
    sb_builder_append(&r->builder, c->lines, json_array());
  c->titles = with_item(&r->builder, c->titles, r->plan->solvers.at[solver]);
  c->styles = sb_builder_text(&r->builder, "%s %zu", c->styles, solver + 1);
  c->count++;
}

static sb_status draw(sb_survey_report *r, const curves *c, const char *name, const char *problem,
                      const char *caption) {
  const sb_figure figure = {
      r->directory, name, "survey.gp",
      sb_builder_keep(&r->builder, json_pack("{s:O, s:o, s:s, s:i, s:i, s:o}", "points", c->lines,
                                             "titles", sb_json_text(c->titles), "styles", c->styles,
                                             "curves", c->count, "is_profile", !problem, "heading",
                                             sb_json_text(problem ? problem : "")))};
  return c->count > 0 ? add_figure(r, &figure, caption) : sb_figure_remove(&figure);
}

sb_status sb_draw_profile(sb_survey_report *r) {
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

sb_status sb_draw_times(sb_survey_report *r, const sb_series *series, int number) {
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

typedef struct {
  size_t count, at[SB_MOST_SOLVERS + 1];
} solver_list;

/* A line for each value: the value, and each solver's iterations. */
static void add_panel(sb_survey_report *r, const sb_series *series, const solver_list *solvers,
                      json_t *lines) {
  for (int i = 0; i < series->count; i++) {
    double line[1 + SB_MOST_SOLVERS + 1] = {series->values[i]};
    for (size_t s = 0; s < solvers->count; s++) {
      const sb_trial *trial = sb_trial_of(r->plan, series->systems[i], solvers->at[s]);
      line[1 + s] = trial->outcome == SB_SOLVED ? fmax(sb_trial_count(trial), 1) : NAN;
    }
    sb_builder_append(&r->builder, lines, sb_json_array(line, 1 + solvers->count));
  }
  for (int i = 0; i < 2; i++)
    sb_builder_append(&r->builder, lines, json_array());
}

sb_status sb_draw_iterations(sb_survey_report *r, const int *series, int count,
                             const sb_series *taken, const char *name) {
  sb_json_builder *b = &r->builder;
  json_t *lines = sb_builder_keep(b, json_array());
  solver_list solvers = {0};
  const char *titles = "";
  const char *problems = "";
  const char *axes = "";
  for (size_t solver = 0; solver < r->plan->solvers.count; solver++)
    if (!taken || sb_trial_of(r->plan, taken->systems[0], solver)->outcome != SB_REFUSED) {
      titles = with_item(b, titles, r->plan->solvers.at[solver]);
      solvers.at[solvers.count++] = solver;
    }
  for (int i = 0; i < count; i++) {
    const sb_series *own = &r->plan->series[series[i]];
    add_panel(r, own, &solvers, lines);
    problems = with_item(b, problems, own->problem);
    axes = with_item(b, axes, sb_questions[own->question].axis);
  }
  const sb_figure figure = {
      r->directory, name, "iterations.gp",
      sb_builder_keep(b, json_pack("{s:O, s:o, s:o, s:o, s:i, s:i}", "points", lines, "titles",
                                   sb_json_text(titles), "problems", sb_json_text(problems),
                                   "quantities", sb_json_text(axes), "curves", (int)solvers.count,
                                   "panels", count))};
  return add_figure(
      r, &figure,
      "Iterations against what varies. A level line is robust, and a line lacks the "
      "runs that failed or were too slow. With convection they are the mean of a nonlinear step.");
}
