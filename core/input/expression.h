/* A user's expression in x, y, z, nu and pi, evaluated by muParser. */
#ifndef SB_CORE_INPUT_EXPRESSION_H
#define SB_CORE_INPUT_EXPRESSION_H

#include "core/base/arena.h"

enum { SB_MAX_EXPRESSION_LENGTH = 10000 };

typedef struct sb_expression sb_expression;

/* Also takes MATLAB's .^ .* ./, Fortran's ** and 1D0, and any letter case. It can then be evaluated
 * by as many threads as OpenMP has now. */
sb_status sb_expression_create(sb_arena *arena, const char *text, sb_expression **expression);

/* NULL is the expression 0. */
double sb_expression_value(const sb_expression *expression, const double x[SB_MAX_DIM], double nu);

#endif
