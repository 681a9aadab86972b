#include "core/input/sections.h"

#include <ctype.h>
#include <string.h>

static bool is_among(const char *word, const char *const *list) {
  while (*list && strcmp(*list, word) != 0)
    list++;
  return *list != NULL;
}

const char *sb_name_after(const char *section, const char *prefix) {
  const size_t length = strlen(prefix);
  return strncmp(section, prefix, length) == 0 && section[length]
             ? section + length + strspn(section + length, " ")
             : NULL;
}

static const char *boundary_name(const char *section) {
  return sb_name_after(section, "boundary.");
}

sb_status sb_check_heading(const sb_user_problem *user, const sb_entry *entry) {
  static const char *const known[] = {"problem", "parameters", "force", "boundary",
                                      "exact",   "heat",       NULL};
  if (!*entry->section && entry->key)
    return SB_FAIL_AT(&user->source, entry->line,
                      "'%s' stands before any section; begin with [problem]", entry->key);
  if (!is_among(entry->section, known) && !boundary_name(entry->section) &&
      !sb_name_after(entry->section, "shape."))
    return SB_FAIL_AT(&user->source, entry->line,
                      "unknown section [%s]; the sections are problem, parameters, force, "
                      "boundary, boundary.NAME, shape.NAME, heat and exact",
                      entry->section);
  return SB_OK;
}

sb_status sb_read_expression(sb_arena *arena, const sb_user_problem *user, const sb_entry *entry,
                             sb_expression **expression) {
  const bool heated = user->heat.heading && strcmp(entry->section, "force") == 0;
  const sb_status status = (heated ? sb_heated_expression_create : sb_expression_create)(
      arena, entry->value, user->problem.parameters, expression);
  return status == SB_BAD_INPUT ? SB_FAIL_AT(&user->source, entry->line, "in '%.60s': %s",
                                             entry->value, sb_error_message())
                                : status;
}

sb_status sb_read_constant(sb_arena *arena, const sb_user_problem *user, const sb_entry *entry,
                           double *value) {
  sb_expression *expression = NULL;
  if (sb_read_real(entry->value, strlen(entry->value), value))
    return SB_OK;
  SB_TRY(sb_read_expression(arena, user, entry, &expression));
  *value = sb_expression_value(expression, (const double[SB_MAX_DIM]){0}, NAN);
  return sb_expression_is_constant(expression) && isfinite(*value)
             ? SB_OK
             : SB_FAIL_AT(&user->source, entry->line,
                          "%s must be a finite number, or an expression of parameters", entry->key);
}

static const sb_parameter *parameter_named(sb_parameters list, const char *name) {
  for (int i = 0; i < list.count; i++)
    if (strcasecmp(list.at[i].name, name) == 0)
      return &list.at[i];
  return NULL;
}

static sb_status check_parameter_name(const sb_user_problem *user, const sb_entry *entry) {
  static const char *const taken[] = {
      "x",     "y",    "z",    "nu",    "pi",    "e",    "and",  "or",   "sin",   "cos",
      "tan",   "asin", "acos", "atan",  "atan2", "sinh", "cosh", "tanh", "asinh", "acosh",
      "atanh", "log",  "log2", "log10", "ln",    "exp",  "sqrt", "sign", "rint",  "abs",
      "min",   "max",  "sum",  "avg",   "pow",   "rnd",  NULL};
  const char *name = entry->key;
  if (!islower((unsigned char)*name) ||
      name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] ||
      strlen(name) > SB_MAX_PARAMETER_NAME)
    return SB_FAIL_AT(&user->source, entry->line,
                      "a parameter's name is up to %d letters, digits and _, with a letter first",
                      SB_MAX_PARAMETER_NAME);
  const bool is_temperature = user->heat.heading && strcmp(name, "t") == 0;
  if (is_among(name, taken) || is_temperature || parameter_named(user->problem.parameters, name))
    return SB_FAIL_AT(&user->source, entry->line, "the name '%s' has a meaning already", name);
  if (user->problem.parameters.count == SB_MAX_PARAMETERS)
    return SB_FAIL_AT(&user->source, entry->line, "more parameters than the limit of %d",
                      SB_MAX_PARAMETERS);
  return SB_OK;
}

sb_status sb_read_parameters(sb_arena *arena, sb_user_problem *user, const sb_entry *entries,
                             int count, sb_parameters chosen) {
  sb_parameters *list = &user->problem.parameters;
  sb_parameter *own = NULL;
  char names[SB_MESSAGE_SIZE / 2] = "";
  SB_ALLOC(arena, own, SB_MAX_PARAMETERS);
  list->at = own;
  for (const sb_entry *entry = entries; entry < entries + count; entry++) {
    if (!entry->key || strcmp(entry->section, "parameters") != 0)
      continue;
    const sb_parameter *given = parameter_named(chosen, entry->key);
    double value = 0;
    SB_TRY(check_parameter_name(user, entry));
    SB_TRY(sb_read_constant(arena, user, entry, &value));
    own[list->count++] = (sb_parameter){entry->key, given ? given->value : value};
    (void)snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? ", " : "",
                   entry->key);
  }
  for (int i = 0; i < chosen.count; i++)
    if (!parameter_named(*list, chosen.at[i].name))
      return SB_FAIL(SB_BAD_INPUT, "%s has no parameter '%.40s'; it has %s", user->problem.name,
                     chosen.at[i].name, *names ? names : "none");
  return SB_OK;
}

/* NULL if the entry is in no section of data. */
static sb_status find_section(sb_user_problem *user, const sb_entry *entry, sb_section **section) {
  const char *name = boundary_name(entry->section);
  *section = strcmp(entry->section, "force") == 0      ? &user->force
             : strcmp(entry->section, "boundary") == 0 ? &user->rest
             : strcmp(entry->section, "exact") == 0    ? &user->exact
             : strcmp(entry->section, "heat") == 0     ? &user->heat
                                                       : NULL;
  if (!name)
    return SB_OK;
  int i = 0;
  while (i < user->boundary_count && strcmp(user->boundaries[i].name, name) != 0)
    i++;
  if (i == SB_MAX_BOUNDARY_SECTIONS)
    return SB_FAIL_AT(&user->source, entry->line, "more boundaries than the limit of %d",
                      SB_MAX_BOUNDARY_SECTIONS);
  *section = &user->boundaries[i];
  if (i == user->boundary_count)
    user->boundaries[user->boundary_count++] = (sb_section){.name = name};
  return SB_OK;
}

static sb_status take_type(const sb_user_problem *user, const sb_entry *entry,
                           sb_section *section) {
  if (section->type_line)
    return SB_FAIL_TWICE(user, entry, section->type_line - 1);
  section->type_line = entry->line + 1;
  for (section->kind = SB_WALL; section->kind <= SB_OUTFLOW; section->kind++)
    if (strcasecmp(entry->value, sb_side_kind_name(section->kind)) == 0)
      return SB_OK;
  return SB_FAIL_AT(&user->source, entry->line, "unknown type '%.40s'; it is wall, slip or outflow",
                    entry->value);
}

static sb_status take_expression(sb_arena *arena, const sb_user_problem *user,
                                 const sb_entry *entry, int key, sb_section *section) {
  if (section->component[key])
    return SB_FAIL_TWICE(user, entry, section->line[key]);
  section->line[key] = entry->line;
  return sb_read_expression(arena, user, entry, &section->component[key]);
}

static sb_status take_heat_key(sb_arena *arena, sb_user_problem *user, const sb_entry *entry) {
  static const char *const keys[SB_HEAT_KEYS] = {"diffusivity", "source", "initial"};
  for (int i = 0; i < SB_HEAT_KEYS; i++)
    if (strcmp(keys[i], entry->key) == 0)
      return take_expression(arena, user, entry, i, &user->heat);
  return SB_FAIL_AT(&user->source, entry->line,
                    "unknown key '%s' in [heat]; the keys are diffusivity, source and initial",
                    entry->key);
}

static sb_status take_temperature(sb_arena *arena, const sb_user_problem *user,
                                  const sb_entry *entry, sb_section *section) {
  if (!user->heat.heading)
    return SB_FAIL_AT(&user->source, entry->line, "%s", "a temperature needs the section [heat]");
  return take_expression(arena, user, entry, SB_TEMPERATURE_KEY, section);
}

static sb_status take_key(sb_arena *arena, sb_user_problem *user, const sb_entry *entry, int dim,
                          sb_section *section) {
  static const char *const keys[SB_EXPRESSION_KEYS] = {"x", "y", "z", "p", "where", "temperature"};
  const bool is_exact = section == &user->exact;
  const bool is_boundary = section->name || section == &user->rest;
  int i = 0;
  if (section == &user->heat)
    return take_heat_key(arena, user, entry);
  if (is_boundary && strcmp(entry->key, keys[SB_TEMPERATURE_KEY]) == 0)
    return take_temperature(arena, user, entry, section);
  if (is_boundary && strcmp(entry->key, "type") == 0)
    return take_type(user, entry, section);
  while (i < SB_EXPRESSION_KEYS && strcmp(keys[i], entry->key) != 0)
    i++;
  if (i >= dim && !(is_exact && i == SB_PRESSURE_KEY) && !(section->name && i == SB_WHERE_KEY))
    return i == 2 && strcmp(entry->value, "0") == 0
               ? SB_OK
               : SB_FAIL_AT(&user->source, entry->line,
                            "unknown key '%s' in [%s]; in %dD the keys are x, y%s%s%s", entry->key,
                            entry->section, dim, dim == 3 ? ", z" : "",
                            is_exact      ? ", p"
                            : is_boundary ? ", type, temperature"
                                          : "",
                            section->name ? ", where" : "");
  return take_expression(arena, user, entry, i, section);
}

sb_status sb_read_sections(sb_arena *arena, sb_user_problem *user, const sb_entry *entries,
                           int count, int dim) {
  SB_ALLOC(arena, user->boundaries, SB_MAX_BOUNDARY_SECTIONS);
  for (const sb_entry *entry = entries; entry < entries + count; entry++) {
    sb_section *section = NULL;
    SB_TRY(find_section(user, entry, &section));
    if (section && !section->heading)
      section->heading = entry->line + 1;
    if (section && entry->key)
      SB_TRY(take_key(arena, user, entry, dim, section));
  }
  return SB_OK;
}
