/* A user's expression in x, y, z, nu, pi and e, evaluated by muParser. */
#ifndef SB_CORE_INPUT_EXPRESSION_H
#define SB_CORE_INPUT_EXPRESSION_H

#include "core/base/arena.h"

enum { SB_MAX_EXPRESSION_LENGTH = 10000 };

typedef struct sb_expression sb_expression;

/* Takes the spellings of spelling.h. It can then be evaluated by as many threads as OpenMP has now.
 */
sb_status sb_expression_create(sb_arena *arena, const char *text, sb_expression **expression);

/* Whether it is 0 and has no variable. */
bool sb_expression_is_zero(const sb_expression *expression);

/* NULL is the expression 0. */
double sb_expression_value(const sb_expression *expression, const double x[SB_MAX_DIM], double nu);

#endif
