/* Products by sum factorization. For each line of points the coefficients of a field are contracted
 * across the line, evaluated along it, transformed point by point, and integrated by the same steps
 * in reverse. */
#ifndef SB_CORE_QUADRATURE_LINE_BASIS_H
#define SB_CORE_QUADRATURE_LINE_BASIS_H

#include "core/discretization/pattern.h"
#include "core/splines/lines.h"

/* The functions of some fields at some lines of points. */
typedef struct {
  sb_lines lines;
  sb_field_list fields;
  int partials; /* of each field: 1 for its value, or 1 + dim with its derivatives */
  double *shape[SB_BASIS_COUNT]; /* [point][derivative][function][span] */
  size_t work_length;
  double *work;
} sb_line_basis;

sb_status sb_line_basis_create(sb_arena *arena, const sb_space *space, sb_field_list fields,
                               int partials, int side, sb_line_basis *basis);

/* The partials of x on a line, as values[(field × partials + partial) × length + place], in this
 * thread's work space. */
double *sb_line_values(const sb_line_basis *basis, sb_index line, const double *x);

/* Overwrites such values with what multiplies the same partials of a test function, quadrature
 * weight included. Called from several threads at once. */
typedef void sb_pointwise(const void *context, const sb_lines *lines, sb_index line,
                          double *values);

/* Adds the operator's product to y. Without an x, the values arrive unset. The result does not
 * depend on the number of threads. */
void sb_line_basis_apply(const sb_line_basis *basis, sb_pointwise *pointwise, const void *context,
                         const double *x, double *y);

#endif
