#include "core/input/problem_file.h"

#include "core/input/entries.h"
#include "core/input/geopdes.h"
#include "core/input/user_problem.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  sb_arena *arena;
  sb_user_problem *user;
  const sb_entry *geometry, *viscosity, *form;
} reader;

static sb_status take_setting(reader *r, const sb_entry *entry) {
  const sb_source *source = &r->user->source;
  const sb_entry **slot = strcmp(entry->key, "geometry") == 0    ? &r->geometry
                          : strcmp(entry->key, "viscosity") == 0 ? &r->viscosity
                          : strcmp(entry->key, "form") == 0      ? &r->form
                                                                 : NULL;
  if (!slot)
    return SB_FAIL_AT(source, entry->line,
                      "unknown key '%s' in [problem]; the keys are geometry, viscosity and form",
                      entry->key);
  if (*slot)
    return SB_FAIL_AT(source, entry->line, "%s is given twice, first on line %d", entry->key,
                      (*slot)->line + 1);
  *slot = entry;
  return SB_OK;
}

/* Relative to the problem file. Backslashes are tried as they stand, and then as slashes. */
static sb_status read_geometry(const reader *r) {
  const sb_source *source = &r->user->source;
  if (!r->geometry)
    return SB_FAIL_AT(source, 0, "%s",
                      "the file names no geometry; add geometry = FILE under [problem]");
  const char *slash = strrchr(source->path, '/');
  const int folder = slash && r->geometry->value[0] != '/' ? (int)(slash - source->path) + 1 : 0;
  const size_t size = folder + strlen(r->geometry->value) + 1;
  char *path = NULL;
  sb_source text;
  SB_ALLOC(r->arena, path, size);
  (void)snprintf(path, size, "%.*s%s", folder, source->path, r->geometry->value);
  if (access(path, F_OK) != 0)
    for (char *c = strchr(path + folder, '\\'); c; c = strchr(c, '\\'))
      *c = '/';
  const sb_status status = sb_source_read(r->arena, path, SB_GEOMETRY_FILE_LIMIT, &text);
  if (status == SB_BAD_INPUT)
    return SB_FAIL_AT(source, r->geometry->line, "%s", sb_error_message());
  SB_TRY(status);
  return sb_geopdes_parse(r->arena, &text, &r->user->problem.map, &r->user->problem.warnings);
}

static sb_status read_settings(const reader *r, sb_settings *settings) {
  const sb_source *source = &r->user->source;
  settings->nu = 1;
  settings->form = r->form && strcasecmp(r->form->value, sb_form_name(SB_LAPLACE)) == 0
                       ? SB_LAPLACE
                       : SB_SYMMETRIC;
  if (r->form && strcasecmp(r->form->value, sb_form_name(settings->form)) != 0)
    return SB_FAIL_AT(source, r->form->line, "unknown form '%.40s'; it is symmetric or laplace",
                      r->form->value);
  if (r->viscosity &&
      !(sb_read_real(r->viscosity->value, strlen(r->viscosity->value), &settings->nu) &&
        settings->nu >= SB_MIN_NU && settings->nu <= SB_MAX_NU))
    return SB_FAIL_AT(
        source, r->viscosity->line,
        "the viscosity must be a number from %g to %g, with a decimal point, not '%.40s'",
        SB_MIN_NU, SB_MAX_NU, r->viscosity->value);
  return SB_OK;
}

/* NULL if the name is no section of expressions in this dimension. */
static sb_section *find_section(sb_user_problem *user, const char *name, int dim) {
  const size_t prefix = strlen("boundary.");
  if (strncmp(name, "boundary.", prefix) == 0)
    return name[prefix] >= '1' && name[prefix] <= '0' + 2 * dim && !name[prefix + 1]
               ? &user->sides[name[prefix] - '1']
               : NULL;
  return strcmp(name, "force") == 0      ? &user->force
         : strcmp(name, "boundary") == 0 ? &user->boundary
         : strcmp(name, "exact") == 0    ? &user->exact
                                         : NULL;
}

static sb_status check_section(sb_user_problem *user, const sb_entry *entry, int dim) {
  if (!*entry->section && entry->key)
    return SB_FAIL_AT(&user->source, entry->line,
                      "'%s' stands before any section; begin with [problem]", entry->key);
  if (strcmp(entry->section, "problem") != 0 && !find_section(user, entry->section, dim))
    return SB_FAIL_AT(&user->source, entry->line,
                      "unknown section [%s]; the sections are problem, force, boundary, boundary.1 "
                      "to boundary.%d and exact",
                      entry->section, 2 * dim);
  return SB_OK;
}

static sb_status take_expression(const reader *r, const sb_entry *entry) {
  static const char keys[] = "xyzp";
  sb_user_problem *user = r->user;
  const int dim = user->problem.map.dim;
  SB_TRY(check_section(user, entry, dim));
  sb_section *section = find_section(user, entry->section, dim);
  if (section && !section->heading)
    section->heading = entry->line + 1;
  if (!section || !entry->key)
    return SB_OK;
  const bool is_exact = section == &user->exact;
  const int i = strlen(entry->key) == 1 ? (int)strcspn(keys, entry->key) : SB_PRESSURE_KEY + 1;
  const bool zero_z = i == 2 && strcmp(entry->value, "0") == 0;
  if (i >= dim && !(is_exact && i == SB_PRESSURE_KEY))
    return zero_z ? SB_OK
                  : SB_FAIL_AT(&user->source, entry->line,
                               "unknown key '%s' in [%s]; in %dD the keys are x, y%s%s", entry->key,
                               entry->section, dim, dim == 3 ? ", z" : "", is_exact ? ", p" : "");
  if (section->component[i])
    return SB_FAIL_AT(&user->source, entry->line, "%s is given twice, first on line %d", entry->key,
                      section->line[i] + 1);
  section->line[i] = entry->line;
  const sb_status status = sb_expression_create(r->arena, entry->value, &section->component[i]);
  return status == SB_BAD_INPUT ? SB_FAIL_AT(&user->source, entry->line, "in '%.60s': %s",
                                             entry->value, sb_error_message())
                                : status;
}

sb_status sb_problem_file_read(sb_arena *arena, const char *path, double nu,
                               sb_settings *settings) {
  reader r = {arena};
  char *name = NULL;
  sb_entry *entries = NULL;
  int count = 0;
  SB_ALLOC(arena, r.user, 1);
  SB_ALLOC(arena, name, strlen(path) + 1);
  r.user->problem.name = memcpy(name, path, strlen(path) + 1);
  SB_TRY(sb_source_read(arena, name, SB_PROBLEM_FILE_LIMIT, &r.user->source));
  SB_TRY(sb_entries_parse(arena, &r.user->source, &entries, &count));
  for (const sb_entry *entry = entries; entry < entries + count; entry++) {
    SB_TRY(check_section(r.user, entry, SB_MAX_DIM));
    if (entry->key && strcmp(entry->section, "problem") == 0)
      SB_TRY(take_setting(&r, entry));
  }
  SB_TRY(read_settings(&r, settings));
  SB_TRY(read_geometry(&r));
  for (const sb_entry *entry = entries; entry < entries + count; entry++)
    SB_TRY(take_expression(&r, entry));
  r.user->nu = settings->nu = isnan(nu) ? settings->nu : nu;
  settings->problem = &r.user->problem;
  return sb_user_problem_finish(arena, r.user);
}
