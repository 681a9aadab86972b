#include "harness/cli/output.h"

#include "core/base/file.h"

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
  return output->directory ? sb_make_directory(output->directory) : SB_OK;
}

void show_warning(const sb_record *record) {
  static const char *last = "";
  if (record->warning && !same_text(record->warning, last))
    say("warning: %s", last = record->warning);
}

void output_record(record_output *output, const sb_record *record, bool with_lists) {
  json_t *row =
      record_json(record, output->kind | (record->converged != SB_NONE ? SB_OBSERVED : 0U));
  show_warning(record);
  json_array_append(output->rows, row);
  if (!output->json)
    return;
  json_t *shown = kept(json_copy(row));
  for (const sb_key *key = sb_record_schema.keys;
       key < sb_record_schema.keys + sb_record_schema.count; key++)
    if (!with_lists && key->type == SB_KEY_NUMBERS)
      json_object_del(shown, sb_key_name(key));
  puts(json_text(shown, false));
  fflush(stdout);
}

sb_status output_finish(const record_output *output, const char *stem) {
  if (!output->json)
    SB_TRY(sb_records_write(stdout, output->format, output->kind, output->rows));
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
