#include "harness/paper/comparison.h"

#include "core/base/file.h"
#include "harness/paper/causes.h"

const char *verdict_name(verdict v) {
  static const char *const names[VERDICT_COUNT] = {"match", "explained", "timing", "skipped",
                                                   "mismatch"};
  return names[v];
}

void plan_evidence(plan *p, const published_list *list, const json_t *tables) {
  for (const published *row = list->rows; row < list->rows + list->count; row++) {
    const cause *listed = cause_of(&row->cell);
    if (listed && json_object_get(tables, row->table) &&
        json_object_get(p->jobs, json_text(cell_job(&row->cell), true)))
      FOR_EACH (job, listed->evidence(&row->cell))
        plan_add(p, job);
  }
}

static verdict explain(const plan *p, const published *row, const reading *ours,
                       const cause *listed, const char **note) {
  json_t *records = kept(json_array());
  FOR_EACH (job, listed->evidence(&row->cell)) {
    if (status_of(plan_record(p, job)) != SB_OK) {
      *note =
          text_of("%s: the run that would show it failed: %s", listed->name, sb_error_message());
      return MISMATCH;
    }
    json_array_append(records, plan_record(p, job));
  }
  const bool holds = listed->holds(row, ours, records, note);
  *note = text_of("%s%s: %s", holds ? "" : "not borne out as ", listed->name, *note);
  return holds ? EXPLAINED : MISMATCH;
}

static verdict judge(const plan *p, const published *row, const reading *ours, const char **note) {
  *note = "";
  if (!ours->record)
    return SKIPPED;
  if (ours->mark) {
    *note = text_of("%s: %s", ours->mark, sb_text(ours->record, "message"));
    return MISMATCH;
  }
  const bool near = within_tolerance(row, ours->value, note);
  if (quantity_named(row->cell.quantity)->kind == TIME)
    return TIMING;
  if (near)
    return MATCH;
  if (cause_of(&row->cell))
    return explain(p, row, ours, cause_of(&row->cell), note);
  *note = text_of("outside the tolerance: %s", *note);
  return MISMATCH;
}

comparison compare(const plan *p, const published_list *list, const json_t *tables) {
  comparison result = {.rows = kept(json_array())};
  for (const published *row = list->rows; row < list->rows + list->count; row++) {
    cell coarser = row->cell;
    coarser.elements /= 2;
    const reading ours = json_object_get(tables, row->table) ? read_cell(p, &row->cell, &coarser)
                                                             : (reading){.value = NAN};
    const char *note = NULL;
    const verdict v = judge(p, row, &ours, &note);
    json_t *line = add_row(result.rows);
    for (int i = 0; i < PUBLISHED_COLUMNS; i++)
      put_text(line, published_columns[i], row->fields[i]);
    put_number(line, "computed", ours.value);
    put_text(line, "verdict", verdict_name(v));
    put_text(line, "note", note);
    result.counts[v]++;
  }
  return result;
}

sb_status save_comparison(const comparison *c, const char *path) {
  sb_column columns[PUBLISHED_COLUMNS + 3] = {
      [PUBLISHED_COLUMNS] = {"computed"}, {"verdict"}, {"note"}};
  for (int i = 0; i < PUBLISHED_COLUMNS; i++)
    columns[i].key = published_columns[i];
  sb_output *output = NULL;
  SB_TRY(sb_output_open(program_arena(), &output, "%s", path));
  SB_TRY(sb_table_write(
      output->stream, SB_CSV,
      &(sb_table){.columns = columns, .column_count = SB_COUNT(columns), .rows = c->rows}));
  return sb_output_commit(output);
}
