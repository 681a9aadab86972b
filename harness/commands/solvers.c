#include "core/solvers/recipe.h"
#include "core/solvers/vocabulary.h"
#include "harness/commands/commands.h"
#include "plots/table.h"

static const char *signature(const sb_part_type *type) {
  const char *inside = "";
  for (const sb_argument *argument = type->arguments; argument->name; argument++)
    inside = joined(inside, ", ", argument->name);
  for (const sb_part_option *o = type->options; o->name; o++)
    inside = joined(inside, ", ",
                    isnan(o->standard) ? text_of("%s=--inner-tol", o->name)
                                       : text_of("%s=%g", o->name, o->standard));
  return *inside ? text_of("%s(%s)", type->name, inside) : type->name;
}

static void describe_part(const sb_part_type *type, json_t *rows) {
  json_t *row = add_row(rows);
  put_text(row, "part", signature(type));
  put_text(row, "role", sb_role_name(type->role));
  if (type->role != SB_SOLVER) {
    put_flag(row, "linear", !(type->traits & SB_NONLINEAR));
    put_flag(row, "symmetric", !(type->traits & SB_UNSYMMETRIC));
    put_flag(row, "matrix", type->traits & SB_NEEDS_MATRIX);
  }
  put_text(row, "summary", type->summary);
  for (const sb_part_option *o = type->options; o->name; o++)
    put_text(add_row(rows), "summary",
             text_of("  %s, %g to %g: %s", o->name, o->min, o->max, o->meaning));
}

static void describe_name(const sb_solver_name *name, json_t *rows) {
  json_t *row = add_row(rows);
  put_text(row, "name", name->name);
  put_text(row, "recipe", name->recipe);
  put_text(row, "summary", name->summary);
  if (!name->with_reaction)
    return;
  row = add_row(rows);
  put_text(row, "recipe", name->with_reaction);
  put_text(row, "summary", "the same name, where there is a reaction or a density");
}

static sb_status list_solvers(const arguments *given) {
  static const sb_column name_columns[] = {
      {"name", NULL, SB_WORDS}, {"recipe", "stands for", SB_WORDS}, {"summary", "", SB_WORDS}};
  static const sb_column part_columns[] = {
      {"part", NULL, SB_WORDS},      {"role", NULL, SB_WORDS},   {"linear", NULL, SB_WORDS},
      {"symmetric", NULL, SB_WORDS}, {"matrix", NULL, SB_WORDS}, {"summary", "", SB_WORDS}};
  json_t *names = kept(json_array());
  json_t *parts = kept(json_array());
  (void)given;
  for (int i = 0; sb_solver_name_at(i); i++)
    describe_name(sb_solver_name_at(i), names);
  for (int i = 0; sb_part_type_at(i); i++)
    describe_part(sb_part_type_at(i), parts);
  SB_TRY(sb_table_write(stdout, SB_PLAIN,
                        &(sb_table){NULL, name_columns, SB_COUNT(name_columns), names}));
  putchar('\n');
  SB_TRY(sb_table_write(stdout, SB_PLAIN,
                        &(sb_table){NULL, part_columns, SB_COUNT(part_columns), parts}));
  printf("\nA recipe is a solver with its parts, nested at most %d deep. VELOCITY is a block, and "
         "PRESSURE is a block or a pressure block.\n"
         "Symmetric means positive definite too. The system is assembled only if some part needs a "
         "matrix.\n",
         SB_MAX_NESTING);
  return SB_OK;
}

const command solvers_command = {.name = "solvers",
                                 .summary =
                                     "list the parts of recipes, and what each name stands for",
                                 .details = "Lists all that --solver takes, but for petsc.",
                                 .examples = "  stokesbench solvers\n",
                                 .run = list_solvers};
