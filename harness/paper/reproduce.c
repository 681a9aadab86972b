#include "core/base/file.h"
#include "core/base/resources.h"
#include "harness/cli/job_options.h"
#include "harness/commands/commands.h"
#include "harness/jobs/machine.h"
#include "harness/paper/conclusions.h"
#include "harness/paper/figures.h"
#include "harness/paper/reference.h"
#include "harness/paper/report.h"
#include "harness/paper/tables.h"

#include <stdlib.h>

static const option reproduce_options[] = {
    {"quick", NULL, "only meshes up to n = 32; the rest is marked skipped"},
    {"only", "LIST",
     "some of table-1 to table-20, figure-1 to figure-10, text and the further tables, by their "
     "file names"},
    {"out", "DIR", "where to write (results/paper)"},
    {"fresh", NULL, "run everything again, even what this build has stored"},
    {"published", "FILE", "compare with these figures in place of the paper's"},
    {"reference", "FILE",
     "judge our values by this values.csv in place of the reference run's, or by none"},
    {0}};

/* An item is a name, a name without its leading zero, or the first word of names. */
static bool item_names(const char *item, const char *name) {
  const size_t word = strcspn(name, "-");
  if (strncmp(item, name, word) != 0)
    return false;
  return !item[word] || strcmp(item, name) == 0 ||
         (item[word] == '-' && name[word + 1] == '0' &&
          strcmp(item + word + 1, name + word + 2) == 0);
}

static sb_status choose(const char *only, json_t *chosen) {
  json_t *names = kept(json_array());
  for (int i = 0; paper_table_at(i); i++)
    json_array_append_new(names, json_string(paper_table_at(i)->name));
  for (int i = 0; paper_figure_at(i); i++)
    json_array_append_new(names, json_string(paper_figure_at(i)->name));
  char *rest = text_of("%s", only ? only : "");
  do {
    const char *item = strsep(&rest, ",");
    bool known = false;
    FOR_EACH (name, names)
      if (!only || item_names(item, json_string_value(name))) {
        put_flag(chosen, json_string_value(name), true);
        known = true;
      }
    if (!known)
      return SB_FAIL(SB_BAD_INPUT,
                     "--only: unknown item '%s'; choose from table-1 to table-20, figure-1 to "
                     "figure-10 and text",
                     item);
  } while (rest);
  return SB_OK;
}

/* Also returns the names under which the chosen tables are published. */
static json_t *plan_chosen(plan *p, const json_t *chosen) {
  json_t *published_tables = kept(json_object());
  for (int i = 0; paper_table_at(i); i++) {
    const paper_table *table = paper_table_at(i);
    if (!json_object_get(chosen, table->name))
      continue;
    plan_table(p, table);
    if (table->published)
      put_flag(published_tables, table->published, true);
  }
  for (int i = 0; paper_figure_at(i); i++)
    if (json_object_get(chosen, paper_figure_at(i)->name))
      plan_figure(p, paper_figure_at(i));
  return published_tables;
}

static sb_status save_tables(const reproduction *r) {
  const char *folder = text_of("%s/tables", r->directory);
  SB_TRY(sb_make_directory(folder));
  for (int i = 0; paper_table_at(i); i++) {
    sb_table table;
    if (!json_object_get(r->chosen, paper_table_at(i)->name))
      continue;
    SB_TRY(build_table(r->runs, paper_table_at(i), &table));
    SB_TRY(
        sb_table_save(program_arena(), text_of("%s/%s", folder, paper_table_at(i)->name), &table));
  }
  const sb_table fastest = fastest_table(r->runs);
  SB_TRY(sb_table_save(program_arena(), text_of("%s/fastest", folder), &fastest));
  SB_TRY(save_json(text_of("%s/machine.json", r->directory), describe_machine()));
  return save_comparison(&r->verdicts, r->directory);
}

/* A figure that cannot be drawn is noted, and the rest goes on. */
static sb_status save_figures(const reproduction *r, json_t *undrawn) {
  const char *folder = text_of("%s/figures", r->directory);
  SB_TRY(sb_make_directory(folder));
  for (int i = 0; paper_figure_at(i); i++) {
    const paper_figure *declared = paper_figure_at(i);
    sb_figure figure;
    if (!json_object_get(r->chosen, declared->name))
      continue;
    const bool complete = build_figure(r->runs, declared, folder, &figure) == SB_OK;
    if (complete)
      SB_TRY(sb_figure_save(program_arena(), &figure));
    if (!complete || sb_figure_draw(program_arena(), &figure, true) != SB_OK) {
      put_text(undrawn, declared->name, sb_error_message());
      SB_TRY(sb_figure_remove(&figure));
    }
  }
  return SB_OK;
}

static sb_status outcome(const reproduction *r, json_t *undrawn) {
  const char *problems = "";
  if (r->failures)
    problems = text_of("%d runs failed", r->failures);
  if (r->verdicts.counts[MISMATCH])
    problems =
        joined(problems, "; ", text_of("%d values are mismatches", r->verdicts.counts[MISMATCH]));
  if (json_object_size(undrawn))
    problems =
        joined(problems, "; ",
               text_of("%zu figures were not drawn: %s", json_object_size(undrawn),
                       json_string_value(json_object_iter_value(json_object_iter(undrawn)))));
  return *problems ? SB_FAIL(SB_NOT_CONVERGED, "%s", problems) : SB_OK;
}

static sb_status reproduce(const arguments *given) {
  const double start = sb_seconds();
  plan runs = plan_create(option_value(given, "quick") != NULL);
  json_t *chosen = kept(json_object());
  json_t *undrawn = kept(json_object());
  published_list paper;
  reproduction r = {option_or(given, "out", "results/paper"), &runs, chosen, undrawn};
  SB_TRY(choose(option_value(given, "only"), chosen));
  SB_TRY(read_threads(given));
  SB_TRY(read_published(option_value(given, "published"), "published.csv", &paper));
  json_t *reference = NULL;
  if (strcmp(option_or(given, "reference", ""), "none") != 0)
    SB_TRY(read_reference(option_value(given, "reference"), &reference));
  const json_t *published_tables = plan_chosen(&runs, chosen);
  plan_evidence(&runs, &paper, published_tables);
  SB_TRY(plan_run(&runs, text_of("%s/runs", r.directory), option_value(given, "fresh") != NULL,
                  &r.failures));
  r.verdicts = compare(&runs, &paper, published_tables, reference);
  for (int i = 0; paper_table_at(i); i++)
    if (json_object_get(chosen, paper_table_at(i)->name))
      compare_further(&runs, paper_table_at(i), reference, &r.verdicts);
  SB_TRY(save_tables(&r));
  SB_TRY(save_figures(&r, undrawn));
  SB_TRY(write_reports(&r));
  printf("%s\n%s\nThe report is %s/report.html (%s).\n", verdict_summary(&r.verdicts),
         match_summary(&r.verdicts), r.directory, duration_text(sb_seconds() - start));
  return outcome(&r, undrawn);
}

const command reproduce_command = {
    .name = "reproduce",
    .summary = "regenerate the paper's tables and figures, and compare every number",
    .details = "Runs all that the tables and figures of arXiv:1309.5048 need, writes them with a "
               "report, and sets\n"
               "each published number beside ours. An interrupted run resumes. A mismatch gives "
               "exit status 1.",
    .examples = "  stokesbench reproduce --quick\n  stokesbench reproduce --only table-13,figure-5 "
                "--out mine\n",
    .options = {reproduce_options, thread_options},
    .run = reproduce};
