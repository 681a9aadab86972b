/* Solvers as text: name, or part(ARGUMENT, …, option=number). Spaces and letter case are free. */
#ifndef SB_CORE_SOLVERS_RECIPE_H
#define SB_CORE_SOLVERS_RECIPE_H

#include "core/solvers/part.h"

enum { SB_MAX_RECIPE_LENGTH = 1000 };

/* A word that a program adds: a part, or else a name for a recipe. It hides a built-in one. */
typedef struct sb_word {
  const char *name;
  const sb_part_type *part;
  const sb_recipe *recipe;
  const struct sb_word *older;
} sb_word;

typedef struct {
  const sb_word *words;   /* or NULL */
  double inner_tolerance; /* for a cg without its own */
  /* For a spectrum: the recipe must be linear, and may be its form alone. */
  bool linear;
  /* Result. */
  bool used_inner_tolerance;
} sb_recipe_context;

/* SB_BAD_INPUT gives the position and the reason. */
sb_status sb_recipe_parse(sb_arena *arena, const char *text, sb_recipe_context *context,
                          const sb_recipe **recipe);

/* A solver's form. A form is its own, and so is `stream`, which has none. */
const sb_recipe *sb_preconditioner_of(const sb_recipe *recipe);

/* In full, with every option. */
sb_status sb_recipe_text(sb_arena *arena, const sb_recipe *recipe, const char **text);

/* Makes the choices that depend on the problem: what a name stands for, and what its solver leaves
 * open. */
sb_status sb_recipe_fit(sb_arena *arena, const sb_discretization *discretization,
                        const sb_recipe **recipe);

/* "solver", "block" and so on. */
const char *sb_role_name(sb_role role);

#endif
