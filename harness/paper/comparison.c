#include "harness/paper/comparison.h"

#include "harness/paper/causes.h"
#include "harness/paper/reference.h"

const char *verdict_name(verdict v) {
  static const char *const names[VERDICT_COUNT] = {"match",   "explained", "timing",
                                                   "skipped", "mismatch",  "unexplained"};
  return names[v];
}

void plan_evidence(plan *p, const published_list *list, const json_t *tables) {
  for (const published *row = list->rows; row < list->rows + list->count; row++) {
    const cause *listed = cause_of(&row->cell);
    const job own = cell_job(&row->cell);
    const job_list evidence = listed && json_object_get(tables, row->table) && plan_place(p, &own)
                                  ? listed->evidence(&row->cell)
                                  : (job_list){0};
    for (size_t i = 0; i < evidence.count; i++)
      plan_add(p, &evidence.at[i]);
  }
}

static verdict explain(const plan *p, const published *row, const reading *ours,
                       const cause *listed, const char **note) {
  const job_list evidence = listed->evidence(&row->cell);
  const sb_record *records[MAX_EVIDENCE] = {NULL};
  for (size_t i = 0; i < evidence.count; i++) {
    if (sb_record_status(records[i] = plan_record(p, &evidence.at[i])) != SB_OK) {
      *note =
          text_of("%s: the run that would show it failed: %s", listed->name, sb_error_message());
      return MISMATCH;
    }
  }
  const bool holds = listed->holds(row, ours, records, note);
  *note = text_of("%s%s: %s", holds ? "" : "not borne out as ", listed->name, *note);
  return holds ? EXPLAINED : MISMATCH;
}

static verdict judge(const plan *p, const published *row, const reading *ours,
                     const json_t *reference, const char **note) {
  *note = "";
  if (!ours->record)
    return SKIPPED;
  if (ours->mark) {
    *note = text_of("%s: %s", ours->mark, ours->record->message);
    return MISMATCH;
  }
  const bool near = within_tolerance(row, ours->value, note);
  if (quantity_named(row->cell.quantity)->kind == TIME)
    return TIMING;
  if (reference_fault(reference, &row->cell, ours->value)) {
    *note = reference_fault(reference, &row->cell, ours->value);
    return MISMATCH;
  }
  if (near)
    return MATCH;
  if (open_question(&row->cell)) {
    *note = open_question(&row->cell);
    return UNEXPLAINED;
  }
  if (cause_of(&row->cell))
    return explain(p, row, ours, cause_of(&row->cell), note);
  *note = text_of("outside the tolerance: %s", *note);
  return MISMATCH;
}

comparison compare(const plan *p, const published_list *list, const json_t *tables,
                   const json_t *reference) {
  comparison result = {kept(json_array()), kept(json_array()), kept(json_object()),
                       .published = list->count};
  for (const published *row = list->rows; row < list->rows + list->count; row++) {
    cell coarser = row->cell;
    coarser.elements /= 2;
    const reading ours = json_object_get(tables, row->table) ? read_cell(p, &row->cell, &coarser)
                                                             : (reading){.value = NAN};
    const char *note = NULL;
    const verdict v = judge(p, row, &ours, reference, &note);
    json_t *line = add_row(result.rows);
    for (int i = 0; i < PUBLISHED_COLUMNS; i++)
      put_text(line, published_columns[i], row->fields[i]);
    put_number(line, "computed", ours.value);
    put_text(line, "verdict", verdict_name(v));
    put_text(line, "note", note);
    put_number(line, "reference", reference_value(reference, &row->cell));
    const bool exact = v == MATCH && prints_as(row, ours.value);
    put_text(line, "agreement", exact ? "digits" : v == MATCH ? "band" : NULL);
    put_flag(result.judged, cell_key(&row->cell),
             v != SKIPPED || sb_flag(result.judged, cell_key(&row->cell)));
    result.to_all_digits += exact;
    result.counts[v]++;
  }
  return result;
}

typedef struct {
  const json_t *reference;
  comparison *result;
} further;

static void add_value(void *context, const paper_table *declared, const cell *c, double value) {
  const further *f = context;
  json_t *row = add_row(f->result->values);
  put_text(row, "table", declared->name);
  put_text(row, "case", c->problem);
  put_number(row, "degree", c->degree);
  put_number(row, "elements", c->elements);
  put_number(row, "cpen", cell_job(c).cpen);
  put_text(row, "solver", c->solver);
  put_number(row, "inner_tol", c->inner_tol > 0 ? c->inner_tol : NAN);
  put_text(row, "quantity", c->quantity);
  const char *fault = reference_fault(f->reference, c, value);
  if (fault && !sb_flag(f->result->judged, cell_key(c))) {
    json_t *line = add_row(f->result->rows);
    json_object_update(line, row);
    put_number(line, "computed", value);
    put_number(line, "reference", reference_value(f->reference, c));
    put_text(line, "verdict", verdict_name(MISMATCH));
    put_text(line, "note", fault);
    put_flag(f->result->judged, cell_key(c), true);
    f->result->counts[MISMATCH]++;
  }
  put_number(row, "value", value);
}

void compare_further(const plan *p, const paper_table *declared, const json_t *reference,
                     comparison *c) {
  visit_values(p, declared, add_value, &(further){reference, c});
}

sb_status save_comparison(const comparison *c, const char *directory) {
  sb_column columns[] = {
      [PUBLISHED_COLUMNS] = {"computed"}, {"verdict"}, {"note"}, {"agreement"}, {"reference"}};
  for (int i = 0; i < PUBLISHED_COLUMNS; i++)
    columns[i].key = published_columns[i];
  SB_TRY(sb_table_save_as(
      program_arena(), text_of("%s/comparison.csv", directory), SB_CSV,
      &(sb_table){.columns = columns, .column_count = SB_COUNT(columns), .rows = c->rows}));
  return sb_table_save_as(
      program_arena(), text_of("%s/values.csv", directory), SB_CSV,
      &(sb_table){.columns = columns, .column_count = PUBLISHED_COLUMNS, .rows = c->values});
}
