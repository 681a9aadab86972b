#include "core/solvers/recipe.h"

#include "core/input/source.h"
#include "core/solvers/vocabulary.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { QUOTED = 120, LIST_SIZE = 400 };

typedef struct {
  sb_arena *arena;
  sb_recipe_context *context;
  const char *text, *here;
} parser;

typedef struct {
  const char *start;
  int length;
} word;

#define FAIL_AT(p, at, format, ...)                                                                \
  SB_FAIL(SB_BAD_INPUT, "in '%.*s' at position %d: " format, QUOTED, (p)->text,                    \
          (int)((at) - (p)->text) + 1, __VA_ARGS__)

const char *sb_role_name(sb_role role) {
  static const char *const names[SB_ROLE_COUNT] = {"solver", "form", "block", "pressure block"};
  return names[role];
}

static char peek(parser *p) {
  while (isspace((unsigned char)*p->here))
    p->here++;
  return *p->here;
}

static bool accept(parser *p, char c) {
  const bool found = peek(p) == c;
  p->here += found;
  return found;
}

static word next_word(parser *p) {
  (void)peek(p);
  const word w = {p->here, (int)strcspn(p->here, "(),= \t\r\n")};
  p->here += w.length;
  return w;
}

static bool spells(word w, const char *name) {
  return strlen(name) == (size_t)w.length && strncasecmp(w.start, name, (size_t)w.length) == 0;
}

static bool fits(sb_role role, sb_role place) {
  return role == place || (role == SB_BLOCK && place == SB_PRESSURE_PLACE);
}

/* Of two parts with one name, that which fits the place, or else the first. */
static const sb_part_type *part_named(const parser *p, word w, sb_role place) {
  const sb_part_type *found = NULL;
  for (const sb_word *own = p->context->words; own; own = own->older)
    if (own->part && spells(w, own->name))
      return own->part;
  for (int i = 0; sb_part_type_at(i); i++) {
    const sb_part_type *type = sb_part_type_at(i);
    if (spells(w, type->name) && (!found || fits(type->role, place)))
      found = type;
  }
  return found;
}

static void append(char list[LIST_SIZE], const char *item) {
  (void)snprintf(list + strlen(list), LIST_SIZE - strlen(list), "%s%s", *list ? ", " : "", item);
}

static sb_status refuse_word(const parser *p, word w, const sb_part_type *type, sb_role place) {
  char list[LIST_SIZE] = "";
  if (place == SB_SOLVER)
    for (int i = 0; sb_solver_name_at(i); i++)
      append(list, sb_solver_name_at(i)->name);
  for (int i = 0; sb_part_type_at(i); i++)
    if (fits(sb_part_type_at(i)->role, place) && !sb_part_type_at(i)->choose)
      append(list, sb_part_type_at(i)->name);
  if (type)
    return FAIL_AT(p, w.start, "%s is a %s, but a %s belongs here; choose from %s", type->name,
                   sb_role_name(type->role), sb_role_name(place), list);
  return FAIL_AT(p, w.start, "unknown name '%.*s' for a %s; choose from %s",
                 SB_MIN(w.length, QUOTED), w.start, sb_role_name(place), list);
}

static sb_status parse_option(parser *p, word key, sb_recipe *recipe, bool given[SB_MAX_OPTIONS]) {
  const sb_part_type *type = recipe->type;
  char list[LIST_SIZE] = "";
  int i = 0;
  for (; type->options[i].name && !spells(key, type->options[i].name); i++)
    append(list, type->options[i].name);
  const sb_part_option *option = &type->options[i];
  if (!option->name)
    return FAIL_AT(p, key.start, "%s has no option '%.*s'; it has %s", type->name,
                   SB_MIN(key.length, QUOTED), key.start, *list ? list : "none");
  if (given[i])
    return FAIL_AT(p, key.start, "%s is given twice", option->name);
  given[i] = true;
  const word number = next_word(p);
  double *value = &recipe->options[i];
  if (!sb_read_real(number.start, (size_t)number.length, value) || *value < option->min ||
      *value > option->max || (option->whole && *value != floor(*value)))
    return FAIL_AT(p, number.start, "%s must be a %snumber from %g to %g", option->name,
                   option->whole ? "whole " : "", option->min, option->max);
  return SB_OK;
}

/* The innermost part that has one of the traits. */
static const char *culprit(const sb_recipe *recipe, sb_traits traits) {
  while (!(recipe->type->traits & traits) && recipe->arguments[0]) {
    const bool in_second = recipe->arguments[1] && !(recipe->arguments[0]->traits & traits);
    recipe = recipe->arguments[in_second ? 1 : 0];
  }
  return recipe->type->name;
}

static sb_status check_traits(const parser *p, const char *at, const char *user, sb_traits refused,
                              const sb_recipe *recipe) {
  SB_ASSUME(recipe);
  const sb_traits found = refused & recipe->traits;
  if (found & SB_NONLINEAR)
    return FAIL_AT(p, at,
                   "%s has no spectrum of its own: an inner iteration depends nonlinearly on its "
                   "right-hand side, so it is no matrix M. Name the block inside it for the "
                   "spectrum that governs that iteration",
                   culprit(recipe, SB_NONLINEAR));
  if (found & SB_UNSYMMETRIC)
    return FAIL_AT(
        p, at,
        "%s needs a symmetric positive definite preconditioner, and %s is none; gmres takes any",
        user, culprit(recipe, SB_UNSYMMETRIC));
  if (found & SB_APPROXIMATE)
    return FAIL_AT(p, at, "%s needs an exact solver, and %s is none; gmres takes any", user,
                   culprit(recipe, SB_APPROXIMATE));
  return SB_OK;
}

static sb_status parse_part(parser *p, sb_role place, int depth, const sb_recipe **result);

// NOLINTBEGIN(misc-no-recursion): SB_MAX_NESTING bounds the depth
static sb_status parse_item(parser *p, int depth, sb_recipe *recipe, int *count,
                            bool given[SB_MAX_OPTIONS]) {
  const word w = next_word(p);
  if (accept(p, '='))
    return parse_option(p, w, recipe, given);
  const sb_argument *argument = &recipe->type->arguments[*count];
  if (!argument->name)
    return FAIL_AT(p, w.start, "%s takes %d part%s; an option is written as name=number",
                   recipe->type->name, *count, *count == 1 ? "" : "s");
  p->here = w.start;
  SB_TRY(parse_part(p, argument->role, depth + 1, &recipe->arguments[*count]));
  return check_traits(p, w.start, recipe->type->name, argument->refused,
                      recipe->arguments[(*count)++]);
}

static sb_status complete(parser *p, const char *at, sb_recipe *recipe,
                          const bool given[SB_MAX_OPTIONS]) {
  const sb_part_type *type = recipe->type;
  for (int i = 0; i < SB_MAX_ARGUMENTS && type->arguments[i].name; i++) {
    const sb_argument *argument = &type->arguments[i];
    if (!recipe->arguments[i] && !type->choose)
      return FAIL_AT(p, at, "%s lacks its %s, which is a %s", type->name, argument->name,
                     sb_role_name(argument->role));
    recipe->traits |= recipe->arguments[i] ? recipe->arguments[i]->traits : 0;
  }
  for (int i = 0; i < SB_MAX_OPTIONS && type->options[i].name; i++)
    if (!given[i]) {
      const bool inner = isnan(type->options[i].standard);
      recipe->options[i] = inner ? p->context->inner_tolerance : type->options[i].standard;
      p->context->used_inner_tolerance = p->context->used_inner_tolerance || inner;
    }
  return SB_OK;
}

static sb_status parse_part(parser *p, sb_role place, int depth, const sb_recipe **result) {
  const word w = next_word(p);
  const sb_part_type *type = part_named(p, w, place);
  sb_recipe *recipe = NULL;
  bool given[SB_MAX_OPTIONS] = {false};
  if (depth > SB_MAX_NESTING)
    return FAIL_AT(p, w.start, "parts are nested more than %d deep", SB_MAX_NESTING);
  if (!type || !(fits(type->role, place) || (place == SB_SOLVER && p->context->linear &&
                                             type->role == SB_WHOLE_PRECONDITIONER)))
    return refuse_word(p, w, type, place);
  SB_ALLOC(p->arena, recipe, 1);
  *recipe = (sb_recipe){.type = type, .traits = type->traits};
  *result = recipe;
  if (accept(p, '(') && !accept(p, ')')) {
    int count = 0;
    do
      SB_TRY(parse_item(p, depth, recipe, &count, given));
    while (accept(p, ','));
    if (!accept(p, ')'))
      return FAIL_AT(p, p->here, "a comma or the closing bracket of %s belongs here", type->name);
  }
  return complete(p, w.start, recipe, given);
}

static void write_recipe(FILE *out, const sb_recipe *recipe) {
  const sb_part_type *type = recipe->type;
  const char *separator = "(";
  fputs(type->name, out);
  for (int i = 0; i < SB_MAX_ARGUMENTS && recipe->arguments[i]; i++, separator = ", ") {
    fputs(separator, out);
    write_recipe(out, recipe->arguments[i]);
  }
  for (int i = 0; i < SB_MAX_OPTIONS && type->options[i].name; i++)
    if (recipe->options[i] != 0 ||
        type->options[i].standard != 0) { /* a switch that is off is left out */
      fprintf(out, "%s%s=%.15g", separator, type->options[i].name, recipe->options[i]);
      separator = ", ";
    }
  fputs(*separator == '(' ? "" : ")", out);
}

// NOLINTEND(misc-no-recursion)

sb_status sb_recipe_fit(sb_arena *arena, const sb_discretization *discretization,
                        const sb_recipe **recipe) {
  sb_recipe *whole = NULL;
  const sb_settings *settings = &discretization->settings;
  if ((*recipe)->with_reaction && (settings->reaction > 0 || settings->density > 0))
    *recipe = (*recipe)->with_reaction;
  if (!(*recipe)->type->choose)
    return SB_OK;
  SB_ALLOC(arena, whole, 2);
  whole[0] = **recipe;
  if (whole->type->variant)
    SB_TRY(whole->type->variant(discretization, &whole->type));
  if (!whole->arguments[0]) {
    const sb_part_type *chosen = whole->type->choose(discretization);
    whole[1] = (sb_recipe){.type = chosen, .traits = chosen->traits};
    whole->arguments[0] = &whole[1];
  }
  whole->traits = whole->type->traits | whole->arguments[0]->traits;
  *recipe = whole;
  return SB_OK;
}

/* A name is made of built-in parts, whatever words a program has added. */
static sb_status parse_name(parser *p, const sb_solver_name *name, const sb_recipe **recipe) {
  sb_recipe *both = NULL;
  p->here = p->text = name->recipe;
  SB_TRY(parse_part(p, SB_SOLVER, 1, recipe));
  if (!name->with_reaction)
    return SB_OK;
  sb_recipe_context built_in = {.inner_tolerance = p->context->inner_tolerance};
  parser other = {p->arena, &built_in, name->with_reaction, name->with_reaction};
  SB_ALLOC(p->arena, both, 1);
  *both = **recipe;
  *recipe = both;
  return parse_part(&other, SB_SOLVER, 1, &both->with_reaction);
}

static sb_status parse_whole(parser *p, const sb_recipe **recipe) {
  for (const sb_word *own = p->context->words; own; own = own->older)
    if (own->recipe && strcmp(own->name, p->text) == 0) {
      *recipe = own->recipe;
      return SB_OK;
    }
  const word w = next_word(p);
  if (!peek(p))
    for (int i = 0; sb_solver_name_at(i); i++)
      if (spells(w, sb_solver_name_at(i)->name))
        return parse_name(p, sb_solver_name_at(i), recipe);
  p->here = p->text;
  SB_TRY(parse_part(p, SB_SOLVER, 1, recipe));
  return peek(p) ? FAIL_AT(p, p->here, "'%c' follows the end of the recipe", *p->here) : SB_OK;
}

sb_status sb_recipe_parse(sb_arena *arena, const char *text, sb_recipe_context *context,
                          const sb_recipe **recipe) {
  parser p = {arena, context, text, text};
  context->used_inner_tolerance = false;
  if (strlen(text) > SB_MAX_RECIPE_LENGTH)
    return SB_FAIL(SB_BAD_INPUT, "a recipe is longer than the limit of %d characters",
                   SB_MAX_RECIPE_LENGTH);
  SB_TRY(parse_whole(&p, recipe));
  if (!context->linear || !((*recipe)->traits & SB_NONLINEAR))
    return SB_OK;
  const char *inner = strcasestr(p.text, culprit(*recipe, SB_NONLINEAR));
  return check_traits(&p, inner ? inner : p.text, "a spectrum", SB_NONLINEAR, *recipe);
}

const sb_recipe *sb_preconditioner_of(const sb_recipe *recipe) {
  const sb_part_type *type = recipe->type;
  return type->role == SB_SOLVER && type->arguments->role == SB_WHOLE_PRECONDITIONER
             ? recipe->arguments[0]
             : recipe;
}

sb_status sb_recipe_text(sb_arena *arena, const sb_recipe *recipe, const char **text) {
  char *buffer = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&buffer, &size);
  if (out)
    write_recipe(out, recipe);
  if (!out || fclose(out) != 0) {
    free(buffer);
    return SB_FAIL(SB_NO_MEMORY, "out of memory for a recipe");
  }
  *text = buffer;
  return sb_arena_defer(arena, free, buffer);
}
