/* The tables of the reproduction. Each declares its points and its columns. */
#ifndef SB_HARNESS_PAPER_TABLES_H
#define SB_HARNESS_PAPER_TABLES_H

#include "harness/paper/cell.h"
#include "plots/table.h"

enum { MAX_POINTS = 8 };

typedef struct {
  /* A quantity, or an axis: "degree", "elements", "cpen" or "solver". NULL ends the list. */
  const char *quantity;
  const char *title;
  sb_style style;
  sb_joint joint;
  const char *solver;
  double inner_tol;
  const char *group;
} paper_column;

/* The rows are all combinations of the lists, each of which ends at its first zero. */
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that a declaration reads
typedef struct {
  const char *name;
  int number;            /* in the paper, or 0 */
  const char *published; /* its name in the `table` column of the published figures, or NULL */
  const char *caption, *problem;
  const paper_column *columns;
  int degrees[MAX_POINTS], elements[MAX_POINTS];
  double penalties[MAX_POINTS];
  const char *solvers[MAX_POINTS];
  bool transposed;
} paper_table;

/* The paper's twenty in order, then the others, then NULL. */
const paper_table *paper_table_at(int position);

void plan_table(plan *p, const paper_table *declared);

/* Calls `visit` for each cell of the table that has a value and is no time. */
typedef void cell_visitor(void *context, const paper_table *declared, const cell *c, double value);
void visit_values(const plan *p, const paper_table *declared, cell_visitor *visit, void *context);

sb_status build_table(const plan *p, const paper_table *declared, sb_table *table);

#endif
