#include "harness/paper/reference.h"

sb_status read_reference(const char *path, json_t **reference) {
  published_list list;
  SB_TRY(read_published(path, "values.csv", &list));
  *reference = kept(json_object());
  for (const published *row = list.rows; row < list.rows + list.count; row++)
    put_number(*reference, cell_key(&row->cell), row->value);
  return SB_OK;
}

double reference_value(const json_t *reference, const cell *c) {
  return sb_number(reference, cell_key(c));
}

/* What rounding may move a value by: the larger of the two. The first row that fits applies.
 * docs/differences.md has the measurements behind them. */
static const struct {
  quantity_kind kind;
  const char *solver; /* NULL for any */
  double absolute, relative;
  const char *what;
} spreads[] = {{COUNT, NULL, 0, 0, "sizes, entries, restarts"},
               {PRINTED_DIGITS, NULL, 0, 1e-5, "errors, orders, constants, eigenvalues"},
               {ITERATIONS, "ideal-diag", 2, 0.15, "iterations of ideal-diag"},
               {ITERATIONS, NULL, 2, 0.02, "other iterations"},
               {INNER_MEAN, NULL, 0, 0.02, "mean inner iterations"},
               {INCOMPLETE_FILL, NULL, 0, 0.02, "entries of ILUT"}};

static const char *spread_text(int i) {
  const char *text = spreads[i].absolute > 0 ? text_of("%g", spreads[i].absolute) : "";
  if (spreads[i].relative > 0)
    text = joined(text, " or ",
                  spreads[i].relative < 1e-3 ? text_of("%.0e of the value", spreads[i].relative)
                                             : text_of("%g%%", 100 * spreads[i].relative));
  return *text ? text : "nothing";
}

const char *reference_fault(const json_t *reference, const cell *c, double value) {
  const quantity_kind kind = quantity_named(c->quantity)->kind;
  if (!reference || kind == TIME)
    return NULL;
  const double expected = reference_value(reference, c);
  if (isnan(expected))
    return "the reference run has no value for it";
  int i = 0;
  while (spreads[i].kind != kind ||
         (spreads[i].solver && (!c->solver || strcmp(spreads[i].solver, c->solver) != 0)))
    i++;
  return fabs(value - expected) <= fmax(spreads[i].absolute, spreads[i].relative * fabs(expected))
             ? NULL
             : text_of("the reference run has %.9g, and rounding moves that by %s", expected,
                       spread_text(i));
}

json_t *spread_rows(void) {
  json_t *rows = kept(json_array());
  for (int i = 0; i < SB_COUNT(spreads); i++)
    json_array_append_new(
        rows, json_pack("{s:s, s:s}", "quantity", spreads[i].what, "tolerance", spread_text(i)));
  return rows;
}
