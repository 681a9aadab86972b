#include "core/input/expression.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <omp.h>
#include <string.h>

enum { VARIABLES = SB_MAX_DIM + 1 };

/* A parser keeps its variables and its stack to itself, so each thread has one. */
typedef struct {
  _Alignas(64) double variable[VARIABLES];
  muParserHandle_t parser;
} instance;

struct sb_expression {
  int threads;
  instance *instances;
};

static bool in_word(char c) {
  return isalnum((unsigned char)c) || c == '_';
}

/* Copies a number, with 'e' for a Fortran 'd'. */
static void copy_number(const char **text, char **out) {
  while (isdigit((unsigned char)**text) ||
         (**text == '.' && !((*text)[1] && strchr("^*/", (*text)[1]))))
    *(*out)++ = *(*text)++;
  const char *after = *text;
  if (tolower((unsigned char)*after) == 'd' &&
      isdigit((unsigned char)after[1 + (after[1] == '+' || after[1] == '-')])) {
    *(*out)++ = 'e';
    ++*text;
  }
}

static void translate(const char *text, char *out) {
  static const char *const spellings[][2] = {{".^", "^"}, {".*", "*"}, {"./", "/"},  {"**", "^"},
                                             {"π", "pi"}, {"ν", "nu"}, {"~=", "!="}, {"\t", " "}};
  for (const char *start = text; *text;) {
    int i = 0;
    while (i < SB_COUNT(spellings) && strncmp(text, spellings[i][0], strlen(spellings[i][0])) != 0)
      i++;
    if (i < SB_COUNT(spellings)) {
      out = stpcpy(out, spellings[i][1]);
      text += strlen(spellings[i][0]);
    } else if (isdigit((unsigned char)*text) && (text == start || !in_word(text[-1])))
      copy_number(&text, &out);
    else
      *out++ = (char)tolower((unsigned char)*text++);
  }
}

/* muParser would take both for something else than the user meant: a list, or an assignment. */
static sb_status refuse_lookalikes(const char *text) {
  enum { DEEPEST = 200 };
  bool is_list[DEEPEST + 1] = {false}; /* a function's arguments, by depth */
  int depth = 0;
  for (const char *c = text; *c; c++) {
    if (*c == '(') {
      if (++depth > DEEPEST)
        return SB_FAIL(SB_BAD_INPUT, "brackets are nested more than %d deep", DEEPEST);
      is_list[depth] = c > text && in_word(c[-1]);
    }
    depth -= *c == ')' && depth > 0;
    if (*c == ',' && !is_list[depth])
      return SB_FAIL(SB_BAD_INPUT, "a comma stands outside a function's arguments; write a decimal "
                                   "point, and a component a line");
    if (*c == '=' && c[1] != '=' && (c == text || !strchr("<>=!", c[-1])))
      return SB_FAIL(SB_BAD_INPUT, "a second '='; write == to compare");
    if ((unsigned char)*c >= 0x7F || *c == '"' || *c < ' ')
      return SB_FAIL(SB_BAD_INPUT, "a character at position %d has no meaning in an expression",
                     (int)(c - text) + 1);
  }
  return SB_OK;
}

static void release(void *parser) {
  mupRelease(parser);
}

static sb_status compile(sb_arena *arena, const char *text, instance *own) {
  static const char *const names[VARIABLES] = {"x", "y", "z", "nu"};
  own->parser = mupCreate(muBASETYPE_FLOAT);
  if (!own->parser)
    return SB_FAIL(SB_NO_MEMORY, "muParser could not start");
  SB_TRY(sb_arena_defer(arena, release, own->parser));
  for (int i = 0; i < VARIABLES; i++)
    mupDefineVar(own->parser, names[i], &own->variable[i]);
  mupDefineConst(own->parser, "pi", SB_PI);
  mupDefineFun1(own->parser, "log", log, true); /* its base has changed between versions */
  mupDefineFun2(own->parser, "pow", pow, true);
  mupSetExpr(own->parser, text);
  if (!mupError(own->parser)) {
    (void)mupEval(own->parser);
    if (!mupError(own->parser))
      return SB_OK;
  }
  return SB_FAIL(SB_BAD_INPUT, "%s", mupGetErrorMsg(own->parser));
}

sb_status sb_expression_create(sb_arena *arena, const char *text, sb_expression **expression) {
  sb_expression *e = NULL;
  char *plain = NULL;
  if (strlen(text) > SB_MAX_EXPRESSION_LENGTH)
    return SB_FAIL(SB_BAD_INPUT, "the expression is longer than the limit of %d characters",
                   SB_MAX_EXPRESSION_LENGTH);
  SB_ALLOC(arena, plain, strlen(text) + 1);
  translate(text, plain);
  SB_TRY(refuse_lookalikes(plain));
  SB_ALLOC(arena, e, 1);
  e->threads = omp_get_max_threads();
  SB_ALLOC(arena, e->instances, e->threads);
  for (int thread = 0; thread < e->threads; thread++)
    SB_TRY(compile(arena, plain, &e->instances[thread]));
  *expression = e;
  return SB_OK;
}

double sb_expression_value(const sb_expression *expression, const double x[SB_MAX_DIM], double nu) {
  if (!expression)
    return 0;
  if (omp_get_thread_num() >= expression->threads)
    return NAN;
  instance *own = &expression->instances[omp_get_thread_num()];
  memcpy(own->variable, x, SB_MAX_DIM * sizeof *x);
  own->variable[SB_MAX_DIM] = nu;
  return mupEval(own->parser);
}
