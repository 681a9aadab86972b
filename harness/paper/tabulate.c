/* From a table's declaration to its jobs, and from their records to its rows. */
#include "harness/paper/tables.h"

enum { MAX_ROWS = 64 };

static int list_points(const paper_table *t, cell *points) {
  int count = 0;
  for (int k = 0; k < MAX_POINTS && t->degrees[k]; k++)
    for (int n = 0; n < MAX_POINTS && t->elements[n]; n++)
      for (int c = 0; c < MAX_POINTS && (c == 0 || t->penalties[c] > 0); c++)
        for (int s = 0; s < MAX_POINTS && (s == 0 || t->solvers[s]) && count < MAX_ROWS; s++)
          points[count++] =
              (cell){t->problem, t->degrees[k], t->elements[n], t->penalties[c], t->solvers[s]};
  return count;
}

static cell cell_at(cell point, const paper_column *column) {
  point.quantity = column->quantity;
  point.inner_tol = column->inner_tol;
  point.solver = column->solver ? column->solver : point.solver;
  return point;
}

void plan_table(plan *p, const paper_table *declared) {
  cell points[MAX_ROWS];
  const int count = list_points(declared, points);
  for (int i = 0; i < count; i++)
    for (const paper_column *column = declared->columns; column->quantity; column++)
      if (quantity_named(column->quantity)) {
        const cell c = cell_at(points[i], column);
        const job j = cell_job(&c);
        plan_add(p, &j);
      }
}

static reading read_point(const plan *p, const cell *point, const cell *previous,
                          const paper_column *column) {
  const cell here = cell_at(*point, column);
  const cell before = cell_at(previous ? *previous : *point, column);
  return read_cell(p, &here, previous ? &before : NULL);
}

void visit_values(const plan *p, const paper_table *declared, cell_visitor *visit, void *context) {
  cell points[MAX_ROWS];
  const int count = list_points(declared, points);
  for (int i = 0; i < count; i++)
    for (const paper_column *column = declared->columns; column->quantity; column++) {
      const quantity *q = quantity_named(column->quantity);
      const cell c = cell_at(points[i], column);
      const double value =
          q && q->kind != TIME
              ? read_point(p, &points[i], i > 0 ? &points[i - 1] : NULL, column).value
              : NAN;
      if (!isnan(value))
        visit(context, declared, &c, value);
    }
}

static const char *column_key(const paper_column *column) {
  const char *key = joined(column->solver ? column->solver : "", "_", column->quantity);
  return column->inner_tol > 0 ? text_of("%s_%.0e", key, column->inner_tol) : key;
}

static const char *paper_name(const char *solver) {
  static const char *const names[][2] = {{"none", "None"},
                                         {"ideal", "Ideal(A, Q)"},
                                         {"ideal-diag", "Ideal(A), Diag(Q)"},
                                         {"diag", "Diag(A, Q)"}};
  if (solver)
    for (int i = 0; i < SB_COUNT(names); i++)
      if (strcmp(names[i][0], solver) == 0)
        return names[i][1];
  return solver;
}

static void fill_row(const plan *p, const paper_table *declared, const cell *point,
                     const cell *previous, json_t *row) {
  put_number(row, "degree", point->degree);
  put_number(row, "elements", point->elements);
  put_number(row, "cpen", point->cpen);
  put_text(row, "solver", paper_name(point->solver));
  for (const paper_column *column = declared->columns; column->quantity; column++) {
    if (!quantity_named(column->quantity))
      continue;
    const reading found = read_point(p, point, previous, column);
    if (found.mark)
      put_text(row, column_key(column), found.mark);
    else
      put_number(row, column_key(column), found.value);
  }
}

sb_status build_table(const plan *p, const paper_table *declared, sb_table *table) {
  sb_column *columns = NULL;
  int column_count = 0;
  while (declared->columns[column_count].quantity)
    column_count++;
  SB_ALLOC(program_arena(), columns, column_count);
  for (int i = 0; i < column_count; i++) {
    const paper_column *c = &declared->columns[i];
    columns[i] = (sb_column){column_key(c), c->title, c->style, c->joint, c->group};
  }
  cell points[MAX_ROWS];
  const int count = list_points(declared, points);
  json_t *rows = kept(json_array());
  for (int i = 0; i < count; i++)
    fill_row(p, declared, &points[i], i > 0 ? &points[i - 1] : NULL, add_row(rows));
  *table = (sb_table){declared->caption,         columns, column_count, rows, declared->transposed,
                      .number = declared->number};
  return SB_OK;
}
