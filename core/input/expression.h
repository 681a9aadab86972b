/* A user's expression in x, y, z, nu, pi, e and some parameters, evaluated by muParser. */
#ifndef SB_CORE_INPUT_EXPRESSION_H
#define SB_CORE_INPUT_EXPRESSION_H

#include "core/base/arena.h"
#include "core/problems/problem.h"

enum { SB_MAX_EXPRESSION_LENGTH = 10000 };

typedef struct sb_expression sb_expression;

/* Takes the spellings of spelling.h. The parameters must outlive it. Any number of OpenMP threads
 * can evaluate it at once. */
sb_status sb_expression_create(sb_arena *arena, const char *text, sb_parameters parameters,
                               sb_expression **expression);

/* The same, with the temperature T among its variables. */
sb_status sb_heated_expression_create(sb_arena *arena, const char *text, sb_parameters parameters,
                                      sb_expression **expression);

/* The variables, after the three coordinates. */
enum { SB_NU_VARIABLE = SB_MAX_DIM, SB_T_VARIABLE, SB_VARIABLES };

bool sb_expression_uses(const sb_expression *expression, int variable);
bool sb_expression_is_constant(const sb_expression *expression);

/* Whether it is 0 and has no variable. */
bool sb_expression_is_zero(const sb_expression *expression);

/* NULL is the expression 0. */
double sb_expression_value(const sb_expression *expression, const double x[SB_MAX_DIM], double nu);

double sb_heated_expression_value(const sb_expression *expression, const double x[SB_MAX_DIM],
                                  double nu, double temperature);

#endif
