#include "harness/paper/published.h"

#include "core/base/embedded.h"
#include "core/base/file.h"
#include "core/discretization/discretization.h"
#include "harness/cli/values.h"

#include <float.h>
#include <stdlib.h>

enum { TABLE, CASE, DEGREE, ELEMENTS, CPEN, SOLVER, INNER_TOL, QUANTITY, VALUE };
const char *const published_columns[PUBLISHED_COLUMNS] = {
    "table", "case", "degree", "elements", "cpen", "solver", "inner_tol", "quantity", "value"};

static const size_t file_limit = (size_t)16 << 20U;

static double last_digit(const char *number) {
  const size_t mantissa = strcspn(number, "eE");
  const size_t whole = strcspn(number, ".eE");
  const double exponent = number[mantissa] ? strtod(number + mantissa + 1, NULL) : 0;
  return pow(10, exponent - (whole < mantissa ? (double)(mantissa - whole - 1) : 0));
}

static sb_status parse_row(char *line, published *row) {
  static const value_rule any = {REAL_NUMBER, -DBL_MAX, DBL_MAX};
  for (int i = 0; i < PUBLISHED_COLUMNS; i++) {
    row->fields[i] = strsep(&line, ",");
    if (!row->fields[i] || (line && i == VALUE))
      return SB_FAIL(SB_BAD_INPUT, "a row must have %d fields", PUBLISHED_COLUMNS);
  }
  const char *const *field = row->fields;
  double degree = 0;
  double elements = 0;
  row->table = field[TABLE];
  row->cell = (cell){.problem = field[CASE],
                     .solver = *field[SOLVER] ? field[SOLVER] : NULL,
                     .quantity = field[QUANTITY]};
  if (!sb_case_named(field[CASE]) || !quantity_named(field[QUANTITY]))
    return SB_FAIL(SB_BAD_INPUT, "unknown case '%s' or quantity '%s'", field[CASE],
                   field[QUANTITY]);
  SB_TRY(parse_number("degree", field[DEGREE], &(value_rule){WHOLE_NUMBER, 1, SB_MAX_DEGREE},
                      &degree));
  SB_TRY(parse_number("elements", field[ELEMENTS], &(value_rule){WHOLE_NUMBER, 1, SB_INDEX_MAX},
                      &elements));
  SB_TRY(parse_number("cpen", field[CPEN], &any, &row->cell.cpen));
  if (*field[INNER_TOL])
    SB_TRY(parse_number("inner_tol", field[INNER_TOL], &any, &row->cell.inner_tol));
  row->cell.degree = (int)degree;
  row->cell.elements = (int)elements;
  row->last_digit = last_digit(field[VALUE]);
  return parse_number("value", field[VALUE], &any, &row->value);
}

sb_status read_published(const char *path, const char *built_in, published_list *list) {
  sb_bytes file = {.data = text_of("%s", sb_embedded_text(built_in))};
  if (path && sb_read_file(program_arena(), path, file_limit, &file) != SB_OK)
    return SB_BAD_INPUT;
  size_t lines = 1;
  for (const char *c = file.data; *c; c++)
    lines += *c == '\n';
  *list = (published_list){0};
  SB_ALLOC(program_arena(), list->rows, lines);
  for (int number = 1; file.data; number++) {
    char *line = strsep(&file.data, "\n");
    line[strcspn(line, "\r")] = '\0';
    if (*line && !strstr(line, "table,case,") &&
        parse_row(line, &list->rows[list->count++]) != SB_OK)
      return SB_FAIL(SB_BAD_INPUT, "%s:%d: %s", path ? path : built_in, number, sb_error_message());
  }
  return SB_OK;
}

bool prints_as(const published *row, double value) {
  return fabs(value - row->value) <= row->last_digit / 2 * (1 + 1e-9);
}

/* The first row that fits applies. */
static const struct {
  quantity_kind kind;
  const char *solver; /* NULL for any */
  double absolute, relative;
  const char *what, *rule, *reason;
} tolerances[] = {
    {COUNT, NULL, 0, 0, "sizes, entries, restarts", "exact", "They do not depend on rounding."},
    {PRINTED_DIGITS, NULL, 0, 0, "errors, orders, constants, eigenvalues", "all printed digits",
     "They are properties of the discrete problem."},
    {ITERATIONS, "ideal", 2, 0, "iterations of ideal", "within 2",
     "MINRES gains in pairs of steps, and one pair can fall either side of the tolerance."},
    {ITERATIONS, "diag", 0, 0.06, "iterations of diag", "within 6%", "Rounding delays long runs."},
    {ITERATIONS, "gmres-ilut", 0, 0.3, "iterations of gmres-ilut", "within 30%",
     "The factors are another code's, and they precondition on the right here."},
    {ITERATIONS, NULL, 0, 0.15, "other iterations", "within 15%",
     "Near a residual of 10^{−12}, rounding and inexact inner solves move the count."},
    {INNER_MEAN, NULL, 0, 0.15, "mean inner iterations", "within 15%",
     "They follow the outer iteration and, for IC(0), the ties in the ordering."},
    {INCOMPLETE_FILL, NULL, 0, 0.3, "entries of ILUT", "within 30%",
     "SuperLU drops by rows of supernodes and pivots in its own way."},
    {TIME, NULL, 0, 0, "times", "shown, not judged",
     "The published ones are from another machine."}};

bool within_tolerance(const published *row, double value, const char **rule) {
  const quantity_kind kind = quantity_named(row->cell.quantity)->kind;
  int i = 0;
  while (tolerances[i].kind != kind ||
         (tolerances[i].solver &&
          (!row->cell.solver || strcmp(tolerances[i].solver, row->cell.solver) != 0)))
    i++;
  *rule = tolerances[i].rule;
  if (kind == PRINTED_DIGITS)
    return prints_as(row, value);
  return fabs(value - row->value) <=
         tolerances[i].absolute + tolerances[i].relative * fabs(row->value);
}

json_t *tolerance_rows(void) {
  json_t *rows = kept(json_array());
  for (int i = 0; i < SB_COUNT(tolerances); i++)
    json_array_append_new(rows,
                          json_pack("{s:s, s:s, s:s}", "quantity", tolerances[i].what, "tolerance",
                                    tolerances[i].rule, "reason", tolerances[i].reason));
  return rows;
}
