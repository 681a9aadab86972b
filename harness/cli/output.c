#include "harness/cli/output.h"

#include "core/base/file.h"
#include "plots/terminal.h"

const option format_options[] = {{"json", NULL, "print one JSON object a line"},
                                 {"csv", NULL, "print CSV, with every field"},
                                 {"latex", NULL, "print a booktabs table"},
                                 {"out", "DIR", "also write data, LaTeX and figures there"},
                                 {0}};

sb_status read_output(const arguments *given, unsigned kind, record_output *output) {
  SB_TRY(exclude_options(given, "json", "csv"));
  SB_TRY(exclude_options(given, "json", "latex"));
  SB_TRY(exclude_options(given, "csv", "latex"));
  *output = (record_output){option_value(given, "json") != NULL,
                            option_value(given, "csv")     ? SB_CSV
                            : option_value(given, "latex") ? SB_LATEX
                                                           : SB_PLAIN,
                            kind, option_value(given, "out"), kept(json_array())};
  output->table = (live_table){sb_records_write, output->format, kind, kept(json_array())};
  output->unseen = kept(json_object());
  return output->directory ? sb_make_directory(output->directory) : SB_OK;
}

void show_warning(const sb_record *record) {
  static const char *last = "";
  if (record->warning && !same_text(record->warning, last))
    say("warning: %s", last = record->warning);
}

/* Successful records that agree in this have the same fields. */
static const char *set_of_fields(const sb_record *record) {
  return text_of("%s %d%d%d%d", record->case_name, record->mesh != NULL, record->grading > 1,
                 record->preset != NULL, record->role != NULL);
}

void output_expect(record_output *output, const sb_record *planned) {
  const int64_t large_size = 999999;
  sb_record model = *planned;
  model.n_u = model.n_p = large_size;
  live_table_expect(&output->table, record_json(&model, 0));
  json_object_set_new_nocheck(output->unseen, set_of_fields(planned), json_true());
  output->expected++;
}

static bool is_fitted(const record_output *output) {
  return !output->json && output->format == SB_PLAIN && sb_terminal_width(stdout) > 0;
}

static sb_status print_waiting_rows(record_output *output) {
  for (; output->printed < json_array_size(output->rows); output->printed++)
    SB_TRY(live_table_print(&output->table, json_array_get(output->rows, output->printed)));
  return SB_OK;
}

/* A table that has its last row by then is left to output_finish(), which fits it exactly. */
static sb_status print_if_possible(record_output *output, const sb_record *record) {
  if (output->printed)
    return print_waiting_rows(output);
  if (record->status != SB_OK || output->format == SB_LATEX || is_fitted(output))
    return SB_OK;
  json_object_del(output->unseen, set_of_fields(record));
  if (json_array_size(output->rows) >= output->expected ||
      (output->format == SB_CSV && json_object_size(output->unseen)))
    return SB_OK;
  FOR_EACH (row, output->rows)
    live_table_add_model(&output->table, row);
  return print_waiting_rows(output);
}

sb_status output_record(record_output *output, const sb_record *record, bool with_lists) {
  json_t *row =
      record_json(record, output->kind | (record->converged != SB_NONE ? SB_OBSERVED : 0U));
  show_warning(record);
  json_array_append(output->rows, row);
  if (!output->json)
    return print_if_possible(output, record);
  json_t *shown = kept(json_copy(row));
  for (const sb_key *key = sb_record_schema.keys;
       key < sb_record_schema.keys + sb_record_schema.count; key++)
    if (!with_lists && key->type == SB_KEY_NUMBERS)
      json_object_del(shown, sb_key_name(key));
  puts(json_text(shown, false));
  fflush(stdout);
  return SB_OK;
}

sb_status output_finish(const record_output *output, const char *stem) {
  if (!output->json && !output->printed)
    SB_TRY(output->table.write(stdout, output->format, output->kind, output->rows));
  if (!output->directory)
    return SB_OK;
  sb_output *file = NULL;
  SB_TRY(sb_output_open(program_arena(), &file, "%s/%s.json", output->directory, stem));
  FOR_EACH (record, output->rows)
    fprintf(file->stream, "%s\n", json_text(record, false));
  SB_TRY(sb_output_commit(file));
  for (int latex = 0; latex < 2; latex++) {
    SB_TRY(sb_output_open(program_arena(), &file, "%s/%s.%s", output->directory, stem,
                          latex ? "tex" : "csv"));
    SB_TRY(sb_records_write(file->stream, latex ? SB_LATEX : SB_CSV, output->kind, output->rows));
    SB_TRY(sb_output_commit(file));
  }
  return SB_OK;
}
