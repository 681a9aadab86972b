/* report.html, summary.md and history.csv. */
#include "harness/track/track.h"

#include "core/base/file.h"
#include "harness/machine.h"
#include "harness/track/check.h"
#include "harness/track/metrics.h"
#include "harness/track/series.h"
#include "harness/track/suite.h"
#include "plots/figure.h"

enum { SHOWN_RUNS = 400 };

typedef struct {
  const char *directory;
  history all;
  sb_document page, summary;
  json_t *csv;
  int figures;
  const char *trouble; /* why a picture is missing */
} report;

static const char *const verdict_words[] = {"baseline", "steady", "faster", "not judged",
                                            "suspect",  "slower", "drifted"};

/* The newest run of each machine or of each configuration, newest first. */
static json_t *newest_of_each(const history *all, bool by_configuration) {
  json_t *newest = kept(json_array());
  for (size_t i = json_array_size(all->runs); i-- > 0;) {
    json_t *run = json_array_get(all->runs, i);
    bool known = false;
    FOR_EACH (other, newest)
      known = known ||
              (by_configuration ? same_configuration(run, other)
                                : sb_text_is(run, "machine_name", sb_text(other, "machine_name")));
    if (!known)
      json_array_append(newest, run);
  }
  return newest;
}

static const char *run_title(const json_t *run) {
  return text_of("%s, %s, commit %s", sb_text(run, "machine_name"), sb_text(run, "time"),
                 commit_of(run));
}

static sb_status write_findings(report *r) {
  const sb_document *const both[] = {&r->page, &r->summary};
  for (int i = 0; i < SB_COUNT(both); i++) {
    sb_document_heading(both[i], "Regressions");
    if (!json_array_size(r->all.runs))
      sb_document_paragraph(both[i], "The history is empty.");
  }
  FOR_EACH (run, newest_of_each(&r->all, false)) {
    json_t *findings = NULL;
    SB_TRY(check_run(&r->all, run, &findings));
    const sb_table table = findings_table(findings);
    for (int i = 0; i < SB_COUNT(both); i++) {
      sb_document_subheading(both[i], run_title(run));
      sb_document_paragraph(both[i], text_of("%d of the findings in its %zu benchmarks fire.",
                                             count_firing(findings),
                                             json_array_size(json_object_get(run, "benchmarks"))));
      if (json_array_size(findings))
        SB_TRY(sb_document_table(both[i], &table));
    }
  }
  return SB_OK;
}

static void add_csv_row(const report *r, const time_point *p, const json_t *benchmark,
                        const char *phase) {
  json_t *row = add_row(r->csv);
  json_object_update(
      row, json_object_get(benchmark_named(p->run, sb_text(benchmark, "name")), "values"));
  put_text(row, "run", sb_text(p->run, "id"));
  put_text(row, "time", sb_text(p->run, "time"));
  put_text(row, "machine", sb_text(p->run, "machine_name"));
  put_text(row, "commit", commit_of(p->run));
  put_text(row, "benchmark", sb_text(benchmark, "name"));
  put_text(row, "phase", phase);
  put_text(row, "verdict", verdict_words[p->verdict]);
  put_number(row, "least", p->least);
  put_number(row, "median", p->median);
  put_number(row, "most", p->most);
  put_number(row, "load", p->load);
}

/* Adds a block of the figure's data, unless the benchmark has no such phase. */
static sb_status add_phase(const report *r, const lineage *line, const json_t *benchmark,
                           const char *phase, json_t *variables) {
  json_t *lines = json_object_get(variables, "trend");
  time_series series;
  SB_TRY(judge_series(program_arena(), line, benchmark, phase, &series));
  for (int i = 0; i < series.count; i++) {
    const time_point *p = &series.points[i];
    const bool again = i > 0 && p->verdict == p[-1].verdict && p->verdict == FASTER;
    const double values[] = {i + 1, p->least, p->median, p->most, again ? STEADY : p->verdict};
    add_csv_row(r, p, benchmark, phase);
    if (series.count - i <= SHOWN_RUNS)
      json_array_append_new(lines, sb_json_array(values, SB_COUNT(values)));
  }
  if (series.count) {
    json_array_extend(lines, kept(json_pack("[[], []]")));
    put_text(variables, "phases", joined(sb_text(variables, "phases"), " ", phase));
    put_number(variables, "runs", series.count);
    put_number(variables, "first_run", SB_MAX(series.count - SHOWN_RUNS, 0) + 1);
  }
  return SB_OK;
}

static sb_status write_runs(const report *r, const lineage *line, const json_t *benchmark) {
  static const sb_column columns[] = {{"number", "run"},
                                      {"time", NULL, SB_WORDS},
                                      {"commit", NULL, SB_WORDS},
                                      {"iterations"},
                                      {"residual", NULL, SB_SCIENTIFIC},
                                      {"peak_mb", "MB", SB_THREE_DIGITS},
                                      {"remark", NULL, SB_WORDS}};
  json_t *rows = kept(json_array());
  int number = 0;
  FOR_EACH (run, line->runs) {
    const json_t *result = benchmark_named(run, sb_text(benchmark, "name"));
    if (!json_equal(json_object_get(result, "command"), json_object_get(benchmark, "command")))
      continue;
    json_t *row = add_row(rows);
    json_object_update(row, json_object_get(result, "values"));
    put_number(row, "number",
               json_object_size(json_object_get(result, "values")) ? (double)++number : NAN);
    put_text(row, "time", sb_text(run, "time"));
    put_text(row, "commit", commit_of(run));
    put_text(row, "remark", sb_text(result, "failure"));
    FOR_EACH (acceptance, is_accepted(line->all, run, sb_text(benchmark, "name"))
                              ? line->all->acceptances
                              : NULL)
      if (sb_text_is(acceptance, "run", sb_text(run, "id")))
        put_text(row, "remark",
                 joined("accepted", ": ",
                        sb_text(acceptance, "reason") ? sb_text(acceptance, "reason") : ""));
  }
  return sb_document_details(
      &r->page, "Its runs and commits",
      &(sb_table){.columns = columns, .column_count = SB_COUNT(columns), .rows = rows});
}

static sb_status write_trend(report *r, const lineage *line, const json_t *benchmark) {
  const char *name = text_of("trend-%03d", ++r->figures);
  const sb_figure figure = {text_of("%s/figures", r->directory), name, "trend.gp",
                            kept(json_pack("{s:[], s:s}", "trend", "phases", ""))};
  for (const timed_phase *phase = timed_phases; phase->name; phase++)
    SB_TRY(add_phase(r, line, benchmark, phase->name, figure.variables));
  sb_document_subheading(&r->page,
                         text_of("%s: %s", sb_text(benchmark, "name"), command_text(benchmark)));
  if (*sb_text(figure.variables, "phases")) {
    SB_TRY(sb_figure_save(program_arena(), &figure));
    if (sb_figure_draw(program_arena(), &figure, false) == SB_OK)
      SB_TRY(sb_document_figure(&r->page, text_of("figures/%s", name), 0, ""));
    else
      r->trouble = text_of("%s", sb_error_message());
  }
  return write_runs(r, line, benchmark);
}

/* Every benchmark that the configuration has had, the current ones first. */
static sb_status write_configuration(report *r, json_t *newest) {
  const lineage line = lineage_of(&r->all, newest);
  json_t *seen = kept(json_object());
  fputs("<h2>", r->page.out);
  sb_write_text(r->page.out, SB_HTML,
                text_of("%zu runs up to %s", json_array_size(line.runs), run_title(newest)));
  fputs("</h2>\n", r->page.out);
  sb_document_paragraph(&r->page,
                        "The line is each run's least sample, and the band reaches to its median.");
  for (size_t i = json_array_size(line.runs); i-- > 0;)
    FOR_EACH (benchmark, json_object_get(json_array_get(line.runs, i), "benchmarks")) {
      const char *key = text_of("%s\n%s", sb_text(benchmark, "name"), command_text(benchmark));
      if (!json_object_get(seen, key))
        SB_TRY(write_trend(r, &line, benchmark));
      put_flag(seen, key, true);
    }
  sb_document_subheading(&r->page, "Machine and build");
  return write_machine(&r->page, json_object_get(newest, "machine"));
}

static sb_status save_csv(const report *r) {
  static const char *const keys[] = {"run",   "time",   "machine", "commit", "benchmark", "phase",
                                     "least", "median", "most",    "load",   "verdict"};
  sb_column *columns = NULL;
  int count = SB_COUNT(keys);
  while (metrics[count - SB_COUNT(keys)].field)
    count++;
  SB_ALLOC(program_arena(), columns, count);
  for (int i = 0; i < count; i++)
    columns[i].key = i < SB_COUNT(keys) ? keys[i] : metrics[i - SB_COUNT(keys)].field;
  sb_output *output = NULL;
  SB_TRY(sb_output_open(program_arena(), &output, "%s/history.csv", r->directory));
  SB_TRY(sb_table_write(output->stream, SB_CSV,
                        &(sb_table){.columns = columns, .column_count = count, .rows = r->csv}));
  return sb_output_commit(output);
}

sb_status track_report(const tracking *t) {
  report r = {option_or(t->given, "out", "results/nightly"), .csv = kept(json_array())};
  sb_output *page = NULL;
  sb_output *summary = NULL;
  SB_TRY(load_history(t->store, &r.all));
  SB_TRY(sb_make_directory(text_of("%s/figures", r.directory)));
  SB_TRY(sb_output_open(program_arena(), &page, "%s/report.html", r.directory));
  SB_TRY(sb_output_open(program_arena(), &summary, "%s/summary.md", r.directory));
  r.page = (sb_document){page->stream, SB_HTML, r.directory};
  r.summary = (sb_document){summary->stream, SB_MARKDOWN, r.directory};
  sb_document_begin(&r.page, "stokesbench: performance history");
  SB_TRY(write_findings(&r));
  FOR_EACH (run, newest_of_each(&r.all, true))
    SB_TRY(write_configuration(&r, run));
  sb_document_end(&r.page);
  SB_TRY(sb_output_commit(summary));
  SB_TRY(sb_output_commit(page));
  SB_TRY(save_csv(&r));
  printf("%s/report.html\n", r.directory);
  return r.trouble ? SB_FAIL(SB_IO_ERROR, "the page lacks its pictures: %s", r.trouble) : SB_OK;
}
