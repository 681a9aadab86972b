#include "harness/paper/report.h"

#include "core/base/file.h"
#include "harness/jobs/machine.h"
#include "harness/paper/causes.h"
#include "harness/paper/conclusions.h"
#include "harness/paper/figures.h"
#include "harness/paper/reference.h"
#include "harness/paper/tables.h"

const char *verdict_summary(const comparison *c) {
  const char *text = "";
  for (verdict v = MATCH; v < VERDICT_COUNT; v++)
    text = joined(text, ", ", text_of("%d %s", c->counts[v], verdict_name(v)));
  return text;
}

const char *match_summary(const comparison *c) {
  return text_of(
      "Of the matches, %d agree in all printed digits, and %d only within the band of their kind.",
      c->to_all_digits, c->counts[MATCH] - c->to_all_digits);
}

/* The compared figures whose field `key` is `value`; with NULL, all that were not skipped. */
static sb_table compared(const comparison *c, const char *key, const char *value) {
  static const sb_column columns[] = {{"table"},
                                      {"case", NULL, SB_WORDS},
                                      {"degree", "k′"},
                                      {"elements", "n"},
                                      {"cpen", "C_{pen}"},
                                      {"method", "solver", SB_WORDS},
                                      {"quantity", NULL, SB_WORDS},
                                      {"value", "paper"},
                                      {"computed", "here"},
                                      {"verdict", NULL, SB_WORDS},
                                      {"note", NULL, SB_PROSE}};
  json_t *rows = kept(json_array());
  FOR_EACH (row, c->rows)
    if (key ? sb_text_is(row, key, value) : !sb_text_is(row, "verdict", verdict_name(SKIPPED))) {
      json_t *shown = add_row(rows);
      json_object_update(shown, row);
      put_text(shown, "method",
               joined(sb_text(row, "solver") ? sb_text(row, "solver") : "", " ",
                      sb_text(row, "inner_tol") ? sb_text(row, "inner_tol") : ""));
      if (sb_text_is(row, "agreement", "band"))
        put_text(shown, "verdict", "match in band");
    }
  return (sb_table){
      .columns = columns, .column_count = SB_COUNT(columns), .rows = rows, .breakable = true};
}

static sb_status write_verdicts(const sb_document *d, const reproduction *r) {
  sb_document_paragraph(
      d,
      text_of("Of the %d figures that Côrtes and Coutinho publish (arXiv:1309.5048): %s. %s%s",
              r->verdicts.published, verdict_summary(&r->verdicts), match_summary(&r->verdicts),
              r->runs->quick ? " This is a quick run, which skips every mesh finer than h = 1/32."
                             : ""));
  if (r->failures)
    sb_document_paragraph(d, text_of("%d runs failed. Their cells say how.", r->failures));
  for (verdict v = MISMATCH; v <= UNEXPLAINED; v++)
    if (r->verdicts.counts[v]) {
      const sb_table cells = compared(&r->verdicts, "verdict", verdict_name(v));
      sb_document_heading(d,
                          v == MISMATCH ? "Mismatches" : "Differences with no established cause");
      SB_TRY(sb_document_table(d, &cells));
    }
  const sb_table conclusions = conclusions_table(r->runs);
  const sb_table fastest = fastest_table(r->runs);
  sb_document_heading(d, "Do the paper's conclusions hold on this machine?");
  SB_TRY(sb_document_table(d, &conclusions));
  return json_array_size(fastest.rows) ? sb_document_table(d, &fastest) : SB_OK;
}

static sb_status write_tables(const sb_document *d, const reproduction *r) {
  const char *section = "";
  for (int i = 0; paper_table_at(i); i++) {
    const paper_table *declared = paper_table_at(i);
    const char *heading = declared->number ? "The paper's tables"
                          : strncmp(declared->name, "new-", 4) == 0
                              ? "Two solvers that the paper does not have"
                              : "Figures from its text, and further runs";
    sb_table table;
    if (!json_object_get(r->chosen, declared->name))
      continue;
    if (strcmp(section, heading) != 0)
      sb_document_heading(d, section = heading);
    SB_TRY(build_table(r->runs, declared, &table));
    SB_TRY(sb_document_table(d, &table));
    if (declared->published) {
      const sb_table beside = compared(&r->verdicts, "table", declared->published);
      SB_TRY(sb_document_details(d, "Beside the published values", &beside));
    }
  }
  return SB_OK;
}

static sb_status write_figures(const sb_document *d, const reproduction *r) {
  bool begun = false;
  for (int i = 0; paper_figure_at(i); i++) {
    const paper_figure *declared = paper_figure_at(i);
    if (!json_object_get(r->chosen, declared->name))
      continue;
    if (!begun)
      sb_document_heading(d, "The paper's figures");
    begun = true;
    if (sb_text(r->undrawn, declared->name))
      sb_document_subheading(
          d, text_of("Figure %d is missing: %s", i + 1, sb_text(r->undrawn, declared->name)));
    else
      SB_TRY(
          sb_document_figure(d, text_of("figures/%s", declared->name), i + 1, declared->caption));
  }
  return SB_OK;
}

static sb_status write_method(const sb_document *d, const reproduction *r) {
  static const sb_column columns[] = {
      {"quantity", NULL, SB_WORDS}, {"tolerance", NULL, SB_WORDS}, {"reason", NULL, SB_PROSE}};
  sb_document_heading(d, "How the figures are compared");
  sb_document_paragraph(
      d, "Every solve starts from zero and stops at a true relative residual of 10^{−12}. A time "
         "is set-up plus solve, without assembly; a run of a few milliseconds is the median of up "
         "to five. "
         "A value matches if it is within the tolerance of its kind. It is explained only if one "
         "of the causes below lists its cell and is borne out.");
  SB_TRY(sb_document_table(d, &(sb_table){.columns = columns,
                                          .column_count = SB_COUNT(columns),
                                          .rows = tolerance_rows()}));
  sb_document_paragraph(d, "Every computed value but the times must also lie within the spread of "
                           "rounding about the reference run's, or it is a mismatch.");
  SB_TRY(sb_document_table(d, &(sb_table){.columns = columns,
                                          .column_count = SB_COUNT(columns) - 1,
                                          .rows = spread_rows()}));
  for (int i = 0; cause_at(i); i++) {
    sb_document_subheading(d, text_of("Cause: %s", cause_at(i)->name));
    sb_document_paragraph(d, cause_at(i)->account);
  }
  json_t *machine = describe_machine();
  put_text(machine, "written", time_stamp());
  sb_document_heading(d, "Machine and build");
  SB_TRY(write_machine(d, machine));
  if (d->format != SB_LATEX)
    return SB_OK;
  const sb_table all = compared(&r->verdicts, NULL, NULL);
  sb_document_heading(d, "Beside the published values");
  return sb_document_table(d, &all);
}

sb_status write_reports(const reproduction *r) {
  for (int latex = 0; latex < 2; latex++) {
    sb_output *output = NULL;
    SB_TRY(sb_output_open(program_arena(), &output, "%s/report.%s", r->directory,
                          latex ? "tex" : "html"));
    const sb_document d = {output->stream, latex ? SB_LATEX : SB_HTML, r->directory};
    sb_document_begin(
        &d, "Block-diagonal preconditioners for divergence-conforming B-splines: a reproduction");
    SB_TRY(write_verdicts(&d, r));
    SB_TRY(write_tables(&d, r));
    SB_TRY(write_figures(&d, r));
    SB_TRY(write_method(&d, r));
    sb_document_end(&d);
    SB_TRY(sb_output_commit(output));
  }
  return SB_OK;
}
