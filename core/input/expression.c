#include "core/input/expression.h"

#include "core/input/spelling.h"

#include <math.h>
#include <muParserDLL.h>
#include <omp.h>
#include <pthread.h>
#include <string.h>

static const char *const names[SB_VARIABLES] = {"x", "y", "z", "nu", "t"};

/* A parser keeps its variables and its stack to itself, so each thread has one. */
typedef struct {
  _Alignas(64) double variable[SB_VARIABLES];
  muParserHandle_t parser;
} instance;

/* The host may start more threads at any time. An instance is compiled when its thread first asks,
 * and threads beyond the foreseen ones take turns at the last. */
struct sb_expression {
  sb_spelling spelling;
  sb_parameters parameters;
  int variables; /* that it knows */
  int threads;
  instance *instances; /* threads + 1 */
  bool uses[SB_VARIABLES];
  bool is_constant;
  double constant;
};

/* muParser's codes for the faults that have no place of their own in the text. */
enum { UNEXPECTED_END = 2, MISSING_BRACKET = 11, TOO_MANY_ARGUMENTS = 14, TOO_FEW_ARGUMENTS = 15 };

/* Its own message is never asked for: muParser 2.3.3 copies a long one past a buffer's end. */
static sb_status explain(const sb_spelling *spelling, muParserHandle_t parser) {
  const int code = mupGetErrorCode(parser);
  const int length = (int)strlen(spelling->text);
  int at = SB_MIN(SB_MAX(mupGetErrorPos(parser), 0), length);
  at += (int)strspn(spelling->text + at, " ");
  if (code == MISSING_BRACKET)
    return SB_FAIL(SB_BAD_INPUT, "a bracket is not closed");
  if (code == TOO_MANY_ARGUMENTS || code == TOO_FEW_ARGUMENTS)
    return SB_FAIL(SB_BAD_INPUT, "the function that ends at position %d has too %s arguments",
                   spelling->position[at], code == TOO_MANY_ARGUMENTS ? "many" : "few");
  if (code == UNEXPECTED_END || at == length || mupGetErrorPos(parser) < 0)
    return SB_FAIL(SB_BAD_INPUT, "the expression is not complete");
  return SB_FAIL(SB_BAD_INPUT,
                 "'%.20s' at position %d is an unknown name or is out of place; a product needs "
                 "its *, and the variables are x, y, z, nu and those of [parameters]; with [heat], "
                 "the force and the viscosity have T too",
                 spelling->text + at, spelling->position[at]);
}

static void release(void *expression) {
  const sb_expression *e = expression;
  for (int i = 0; i <= e->threads; i++)
    if (e->instances[i].parser)
      mupRelease(e->instances[i].parser);
}

static sb_status compile(const sb_expression *e, instance *own) {
  const sb_spelling *spelling = &e->spelling;
  const sb_parameters parameters = e->parameters;
  own->parser = mupCreate(muBASETYPE_FLOAT);
  if (!own->parser)
    return SB_FAIL(SB_NO_MEMORY, "muParser could not start");
  for (int i = 0; i < e->variables; i++)
    mupDefineVar(own->parser, names[i], &own->variable[i]);
  for (int i = 0; i < parameters.count; i++)
    mupDefineConst(own->parser, parameters.at[i].name, parameters.at[i].value);
  mupDefineConst(own->parser, "pi", SB_PI);
  mupDefineConst(own->parser, "e", exp(1));
  mupDefineFun1(own->parser, "log", log, true); /* its base has changed between versions */
  mupDefineFun2(own->parser, "pow", pow, true);
  mupSetExpr(own->parser, spelling->text);
  if (!mupError(own->parser)) {
    (void)mupEval(own->parser);
    if (!mupError(own->parser))
      return SB_OK;
  }
  return explain(spelling, own->parser);
}

static sb_status create(sb_arena *arena, const char *text, sb_parameters parameters, int variables,
                        sb_expression **expression) {
  sb_expression *e = NULL;
  if (strlen(text) > SB_MAX_EXPRESSION_LENGTH)
    return SB_FAIL(SB_BAD_INPUT, "the expression is longer than the limit of %d characters",
                   SB_MAX_EXPRESSION_LENGTH);
  SB_ALLOC(arena, e, 1);
  SB_TRY(sb_spell(arena, text, &e->spelling));
  e->parameters = parameters;
  e->variables = variables;
  e->threads = SB_MAX(omp_get_max_threads(), omp_get_num_procs());
  SB_ALLOC(arena, e->instances, e->threads + 1);
  SB_TRY(sb_arena_defer(arena, release, e));
  SB_TRY(compile(e, e->instances));
  for (int used = mupGetExprVarNum(e->instances->parser) - 1; used >= 0; used--) {
    const char *name = NULL;
    double *variable = NULL;
    mupGetExprVar(e->instances->parser, (unsigned)used, &name, &variable);
    for (int i = 0; i < SB_VARIABLES; i++)
      e->uses[i] = e->uses[i] || variable == &e->instances->variable[i];
  }
  e->is_constant = true;
  for (int i = 0; i < SB_VARIABLES; i++)
    e->is_constant = e->is_constant && !e->uses[i];
  e->constant = mupEval(e->instances->parser);
  *expression = e;
  return SB_OK;
}

sb_status sb_expression_create(sb_arena *arena, const char *text, sb_parameters parameters,
                               sb_expression **expression) {
  return create(arena, text, parameters, SB_T_VARIABLE, expression);
}

sb_status sb_heated_expression_create(sb_arena *arena, const char *text, sb_parameters parameters,
                                      sb_expression **expression) {
  return create(arena, text, parameters, SB_VARIABLES, expression);
}

static double evaluate(const sb_expression *e, instance *own, const double x[SB_MAX_DIM], double nu,
                       double temperature) {
  if (!own->parser && compile(e, own) != SB_OK)
    return NAN;
  memcpy(own->variable, x, SB_MAX_DIM * sizeof *x);
  own->variable[SB_NU_VARIABLE] = nu;
  own->variable[SB_T_VARIABLE] = temperature;
  return mupEval(own->parser);
}

double sb_expression_value(const sb_expression *expression, const double x[SB_MAX_DIM], double nu) {
  return sb_heated_expression_value(expression, x, nu, NAN);
}

double sb_heated_expression_value(const sb_expression *expression, const double x[SB_MAX_DIM],
                                  double nu, double temperature) {
  if (!expression)
    return 0;
  if (expression->is_constant)
    return expression->constant;
  const int thread = omp_get_thread_num();
  if (thread < expression->threads)
    return evaluate(expression, &expression->instances[thread], x, nu, temperature);
  static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
  (void)pthread_mutex_lock(&turn);
  const double value =
      evaluate(expression, &expression->instances[expression->threads], x, nu, temperature);
  (void)pthread_mutex_unlock(&turn);
  return value;
}

bool sb_expression_uses(const sb_expression *expression, int variable) {
  return expression && expression->uses[variable];
}

bool sb_expression_is_constant(const sb_expression *expression) {
  return !expression || expression->is_constant;
}

bool sb_expression_is_zero(const sb_expression *expression) {
  return sb_expression_is_constant(expression) &&
         sb_expression_value(expression, (const double[SB_MAX_DIM]){0}, 0) == 0;
}
