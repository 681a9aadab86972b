#include "harness/scaling/study.h"

#include "core/base/file.h"
#include "harness/jobs/machine.h"
#include "plots/figure.h"

const char *study_name(study_kind kind) {
  return kind == STRONG_STUDY ? "strong" : "weak";
}

/* Rank-seconds for each unknown; NaN if the run failed, or its ranks shared cores. */
static double cost_of(const json_t *row) {
  if (sb_flag(row, "oversubscribed") || !sb_text_is(row, "status", sb_status_name(SB_OK)))
    return NAN;
  return sb_number(row, "seconds") * sb_number(row, "ranks") / sb_number(row, "unknowns");
}

static double first_cost(json_t *rows) {
  FOR_EACH (row, rows)
    if (!isnan(cost_of(row)))
      return cost_of(row);
  return NAN;
}

json_t *add_study_row(scaling_study *study, study_kind kind, const sb_record *record) {
  json_t *row = add_row(study->rows[kind]);
  put_text(row, "study", study_name(kind));
  json_object_update(row, record_json(record, SB_SOLVE));
  json_object_del(row, "history");
  const double unknowns = sb_number(row, "n_u") + sb_number(row, "n_p");
  const double iterations = sb_number(row, "iterations");
  put_number(row, "unknowns", unknowns);
  put_number(row, "seconds",
             record->assembly_seconds + record->setup_seconds + record->solve_seconds);
  put_number(row, "efficiency", first_cost(study->rows[kind]) / cost_of(row));
  put_number(row, "net_mb", record->peak_mb - record->idle_mb);
  put_number(row, "kb_per_unknown",
             1e3 * sb_number(row, "net_mb") * (double)record->ranks / unknowns);
  put_number(row, "messages_per_iteration", record->messages / iterations);
  put_number(row, "kb_per_iteration", 1e3 * record->message_mb / iterations);
  put_number(row, "reductions_per_iteration", record->reductions / iterations);
  return row;
}

sb_table study_table(const scaling_study *study, study_kind kind) {
  static const sb_column columns[] = {{"ranks"},
                                      {"oversubscribed", "shared cores", SB_WORDS},
                                      {"elements", "n"},
                                      {"unknowns"},
                                      {"iterations"},
                                      {"assembly_seconds", "assembly", SB_THREE_DIGITS},
                                      {"setup_seconds", "set-up", SB_THREE_DIGITS},
                                      {"solve_seconds", "solve", SB_THREE_DIGITS},
                                      {"efficiency", NULL, SB_TWO_PLACES},
                                      {"net_mb", "MB", SB_THREE_DIGITS},
                                      {"kb_per_unknown", "kB/unknown", SB_THREE_DIGITS},
                                      {"messages_per_iteration", "messages", SB_THREE_DIGITS},
                                      {"kb_per_iteration", "kB sent", SB_THREE_DIGITS},
                                      {"reductions_per_iteration", "reductions", SB_THREE_DIGITS},
                                      {"status", NULL, SB_WORDS}};
  const char *caption = kind == STRONG_STUDY ? "Strong scaling: one mesh on more and more ranks."
                                             : "Weak scaling: the mesh grows with the ranks.";
  return (sb_table){caption, columns, SB_COUNT(columns), study->rows[kind]};
}

static sb_status draw(const scaling_study *study, study_kind kind, bool *drawn) {
  static const char *const keys[] = {"ranks",
                                     "oversubscribed",
                                     "assembly_seconds",
                                     "setup_seconds",
                                     "solve_seconds",
                                     "efficiency",
                                     "iterations",
                                     "net_mb",
                                     "messages_per_iteration",
                                     "reductions_per_iteration"};
  json_t *lines = kept(json_array());
  FOR_EACH (row, study->rows[kind]) {
    if (!sb_text_is(row, "status", sb_status_name(SB_OK)))
      continue;
    json_t *line = kept(json_array());
    for (int i = 0; i < SB_COUNT(keys); i++) {
      const double value = json_is_boolean(json_object_get(row, keys[i])) ? sb_flag(row, keys[i])
                                                                          : sb_number(row, keys[i]);
      json_array_append_new(line, json_real(isnan(value) ? -1 : value));
    }
    json_array_append(lines, line);
  }
  const sb_figure figure = {study->directory, study_name(kind), "ranks.gp",
                            kept(json_pack("{s:O}", "runs", lines))};
  *drawn = json_array_size(lines) > 0;
  if (!*drawn)
    return sb_figure_remove(&figure);
  SB_TRY(sb_figure_save(program_arena(), &figure));
  return sb_figure_draw(program_arena(), &figure, true);
}

static sb_status write_section(const scaling_study *study, study_kind kind, const sb_document *d) {
  const sb_table table = study_table(study, kind);
  bool drawn = false;
  sb_document_heading(d, kind == STRONG_STUDY ? "Strong scaling" : "Weak scaling");
  SB_TRY(sb_document_table(d, &table));
  FOR_EACH (row, study->rows[kind])
    if (sb_text(row, "message"))
      sb_document_subheading(
          d, text_of("On %g ranks: %s", sb_number(row, "ranks"), sb_text(row, "message")));
  SB_TRY(draw(study, kind, &drawn));
  return drawn ? sb_document_figure(d, study_name(kind), 0,
                                    "Open symbols mark the times of runs whose ranks shared cores.")
               : SB_OK;
}

sb_status write_study(const scaling_study *study) {
  sb_output *output = NULL;
  SB_TRY(save_json(text_of("%s/machine.json", study->directory), describe_machine()));
  for (study_kind kind = 0; kind < STUDY_COUNT; kind++) {
    const sb_table table = study_table(study, kind);
    SB_TRY(sb_table_save(program_arena(), text_of("%s/%s", study->directory, study_name(kind)),
                         &table));
  }
  SB_TRY(sb_output_open(program_arena(), &output, "%s/report.html", study->directory));
  const sb_document d = {output->stream, SB_HTML, study->directory};
  sb_document_begin(&d, "stokesbench: scaling");
  sb_document_subheading(&d, study->system);
  sb_document_paragraph(&d,
                        "Times are in seconds. The efficiency compares the rank-seconds for each "
                        "unknown, over all three phases, with those of "
                        "the first run. A run whose ranks shared cores has none: only its counts "
                        "mean anything. The memory is that of the largest rank, "
                        "less what it held before it had a problem. Messages, bytes and reductions "
                        "are those of the busiest rank in one iteration, from PETSc's log.");
  for (study_kind kind = 0; kind < STUDY_COUNT; kind++)
    SB_TRY(write_section(study, kind, &d));
  sb_document_heading(&d, "The machine that launched the runs, and the build");
  SB_TRY(write_machine(&d, describe_machine()));
  sb_document_end(&d);
  return sb_output_commit(output);
}
