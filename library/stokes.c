/* The public system: its life, its settings and its records. */
#include "library/stokes.h"

#include "core/base/threads.h"
#include "core/coercivity/coercivity.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(int) == sizeof(sb_index), "sb_matrix lends out the arrays of an sb_csr");

const char *sb_stokes_error(void) {
  return sb_error_message();
}

const char *sb_stokes_version(void) {
  return SB_VERSION;
}

static sb_status validate(const sb_settings *settings) {
  sb_arena scratch = {0};
  sb_discretization discretization;
  const sb_status status = sb_discretize_spaces(&scratch, settings, &discretization);
  sb_arena_free(&scratch);
  return status;
}

static sb_status start(sb_stokes *system, const char *problem, int degree, int elements) {
  SB_TRY(sb_threads_start(0));
  for (int kind = 0; kind < SB_COUNT(system->records); kind++)
    SB_TRY(sb_json_adopt(&system->arena, system->records[kind] = json_array()));
  system->options = SB_DEFAULT_SOLVER_OPTIONS;
  system->recipes.inner_tolerance = SB_DEFAULT_INNER_TOLERANCE;
  system->latest = sb_empty_record();
  system->settings = sb_default_settings(NULL, degree, elements);
  system->problem = sb_choose_problem(NULL, !sb_is_case(problem));
  SB_TRY(sb_copy_text(&system->arena, problem, &system->problem.name));
  SB_TRY(sb_problem_load(&system->arena, &system->problem, &system->settings));
  return validate(&system->settings);
}

int sb_stokes_create(const char *problem, int degree, int elements, sb_stokes **system) {
  if (!problem || !system)
    return SB_FAIL(SB_BAD_INPUT, "sb_stokes_create needs a problem and a place for the system");
  sb_host host;
  *system = calloc(1, sizeof **system);
  const sb_status status = *system
                               ? SB_AWAY_FROM_HOST(&host, start(*system, problem, degree, elements))
                               : SB_FAIL(SB_NO_MEMORY, "out of memory");
  if (status != SB_OK) {
    sb_stokes_destroy(*system);
    *system = NULL;
  }
  return status;
}

void sb_stokes_release(sb_hold *hold) {
  if (!hold || --hold->holders > 0)
    return;
  sb_arena_free(&hold->arena);
  free(hold);
}

void sb_stokes_destroy(sb_stokes *system) {
  if (!system)
    return;
  sb_stokes_release(system->hold);
  sb_arena_free(&system->arena);
  free(system->json);
  free(system);
}

static sb_status fill_hold(const sb_stokes *system, sb_hold *hold) {
  sb_settings settings = system->settings;
  if (system->penalty == SB_AUTOMATIC_PENALTY)
    SB_TRY(sb_automatic_penalty(&hold->arena, &settings, NULL, &settings.cpen));
  return sb_system_cache_create(&hold->arena, &settings, &hold->cache);
}

sb_status sb_stokes_prepare(sb_stokes *system) {
  if (system->hold)
    return SB_OK;
  sb_hold *hold = calloc(1, sizeof *hold);
  if (!hold)
    return SB_FAIL(SB_NO_MEMORY, "out of memory");
  hold->holders = 1;
  const sb_status status = fill_hold(system, hold);
  if (status == SB_OK)
    system->hold = hold;
  else
    sb_stokes_release(hold);
  return status;
}

/* A file's expressions depend on the coefficients and the parameters, so it is read again. */
static sb_status reload(sb_arena *arena, sb_stokes *changed) {
  const sb_viscous_form form = changed->settings.form;
  SB_TRY(sb_problem_load(arena, &changed->problem, &changed->settings));
  changed->settings.form = form;
  return SB_OK;
}

static sb_status assign_other(sb_arena *arena, sb_stokes *changed, const char *name, double value) {
  const sb_key *key = sb_key_named(&sb_record_schema, name);

  if (strcmp(name, "nu") == 0) {
    changed->settings.nu = changed->problem.nu = value;
    SB_TRY(sb_check_settings(&changed->settings));
    return reload(arena, changed);
  }
  if (strcmp(name, "reaction") == 0) {
    changed->settings.reaction = changed->problem.reaction = value;
    SB_TRY(sb_check_settings(&changed->settings));
    return reload(arena, changed);
  }
  if (strcmp(name, "density") == 0) {
    changed->settings.density = changed->problem.density = value;
    SB_TRY(sb_check_settings(&changed->settings));
    return reload(arena, changed);
  }
  if (key && key->type == SB_KEY_PARAMETERS) {
    if (!isfinite(value))
      return SB_FAIL(SB_BAD_INPUT, "%s must be finite, not %g", name, value);
    SB_TRY(sb_set_parameter(arena, name + strlen(key->name), value, &changed->problem.parameters));
    return reload(arena, changed);
  }
  if (strcmp(name, "laplace") == 0)
    changed->settings.form = value == 1 ? SB_LAPLACE : SB_SYMMETRIC_GRADIENT;
  else if (strcmp(name, "picard") == 0)
    changed->options.linearization = value == 1 ? SB_PICARD : SB_NEWTON;
  else if (strcmp(name, "cpen_auto") == 0)
    changed->penalty = value == 1 ? SB_AUTOMATIC_PENALTY : SB_DEFAULT_PENALTY;
  else
    return SB_FAIL(SB_BAD_INPUT, "there is no setting '%s'", name);
  return value == 0 || value == 1 ? SB_OK
                                  : SB_FAIL(SB_BAD_INPUT, "%s must be 0 or 1, not %g", name, value);
}

static sb_status assign(sb_arena *arena, sb_stokes *changed, const char *name, double value,
                        bool *same_system) {
  const struct {
    const char *name;
    int *whole;
    double *real;
    bool same_system;
  } targets[] = {{"degree", &changed->settings.degree},
                 {"elements", &changed->settings.elements},
                 {"cpen", NULL, &changed->settings.cpen},
                 {"grading", NULL, &changed->settings.grading},
                 {"max_iterations", &changed->options.max_iterations, NULL, true},
                 {"history", &changed->history, NULL, true},
                 {"full", &changed->full, NULL, true},
                 {"tol", NULL, &changed->options.tolerance, true},
                 {"inner_tol", NULL, &changed->recipes.inner_tolerance, true}};
  for (int i = 0; i < SB_COUNT(targets); i++) {
    if (strcmp(name, targets[i].name) != 0)
      continue;
    *same_system = targets[i].same_system;
    if (targets[i].real == &changed->settings.cpen)
      changed->penalty = SB_OWN_PENALTY;
    if (targets[i].real == &changed->options.tolerance)
      changed->options.accepts_floor = false;
    if (targets[i].whole == &changed->settings.elements)
      memset(changed->settings.by_direction, 0, sizeof changed->settings.by_direction);
    if (targets[i].real)
      *targets[i].real = value;
    else if (value == floor(value) && fabs(value) <= INT_MAX)
      *targets[i].whole = (int)value;
    else
      return SB_FAIL(SB_BAD_INPUT, "%s must be a whole number, not %g", name, value);
    return SB_OK;
  }
  return assign_other(arena, changed, name, value);
}

/* A change that is refused leaves all as it was. Without a name, the text is a mesh. */
static sb_status set(sb_stokes *system, const char *name, double value, const char *mesh) {
  sb_stokes changed = *system;
  bool same_system = false;
  SB_TRY(name ? assign(&system->arena, &changed, name, value, &same_system)
              : sb_read_mesh(mesh, &changed.settings));
  if (!name)
    changed.settings.elements = changed.settings.by_direction[0];
  if (!(changed.recipes.inner_tolerance >= SB_MIN_INNER_TOLERANCE &&
        changed.recipes.inner_tolerance < 1))
    return SB_FAIL(SB_BAD_INPUT, "the inner tolerance must lie between %g and 1, not %g",
                   SB_MIN_INNER_TOLERANCE, changed.recipes.inner_tolerance);
  if (changed.penalty != SB_OWN_PENALTY)
    changed.settings.cpen = sb_default_cpen(changed.settings.degree);
  SB_TRY(sb_check_solver_options(&changed.options));
  if (!same_system) {
    SB_TRY(validate(&changed.settings));
    sb_stokes_release(changed.hold);
    changed.hold = NULL;
  }
  changed.arena = system->arena;
  *system = changed;
  return SB_OK;
}

int sb_stokes_set(sb_stokes *system, const char *name, double value) {
  sb_host host;
  if (!system || !name || system->running)
    return SB_FAIL(SB_BAD_INPUT, "sb_stokes_set needs a name and a system that is not running");
  return SB_AWAY_FROM_HOST(&host, set(system, name, value, NULL));
}

int sb_stokes_set_mesh(sb_stokes *system, const char *mesh) {
  sb_host host;
  if (!system || !mesh || system->running)
    return SB_FAIL(SB_BAD_INPUT,
                   "sb_stokes_set_mesh needs a mesh and a system that is not running");
  return SB_AWAY_FROM_HOST(&host, set(system, NULL, 0, mesh));
}

double sb_stokes_number(const sb_stokes *system, const char *field) {
  return system && field ? sb_record_number(&system->latest, field) : NAN;
}

sb_status sb_stokes_show(sb_stokes *system, const json_t *value) {
  free(system->json);
  const size_t size = json_dumpb(value, NULL, 0, JSON_COMPACT);
  system->json = calloc(size + 1, 1);
  return system->json && size > 0 && json_dumpb(value, system->json, size, JSON_COMPACT) == size
             ? SB_OK
             : SB_FAIL(SB_NO_MEMORY, "out of memory for a record");
}

const char *sb_stokes_json(const sb_stokes *system) {
  return system && system->json ? system->json : "null";
}

static sb_status write_json(FILE *out, const json_t *records) {
  for (size_t i = 0; i < json_array_size(records); i++)
    if (json_dumpf(json_array_get(records, i), out, JSON_COMPACT) != 0 || fputc('\n', out) == EOF)
      return SB_FAIL(SB_IO_ERROR, "cannot write the records");
  return SB_OK;
}

static sb_status write_records(const sb_stokes *system, const char *format, FILE *out) {
  static const char *const names[] = {[SB_PLAIN] = "table", [SB_CSV] = "csv", [SB_LATEX] = "latex"};
  int chosen = 0;
  while (format && chosen < SB_COUNT(names) && strcmp(format, names[chosen]) != 0)
    chosen++;
  const bool json = format && strcmp(format, "json") == 0;
  if (!system || !out || !format || (chosen == SB_COUNT(names) && !json))
    return SB_FAIL(
        SB_BAD_INPUT,
        "sb_stokes_write needs a system, a stream and the format table, json, csv or latex");
  for (int kind = 0; kind < SB_COUNT(system->records); kind++) {
    if (kind > 0 && !json && json_array_size(system->records[0]) &&
        json_array_size(system->records[kind]))
      fputc('\n', out);
    SB_TRY(json ? write_json(out, system->records[kind])
                : sb_records_write(out, chosen, kind == SB_SOLVE_LIST ? SB_SOLVE : SB_SPECTRUM,
                                   system->records[kind]));
  }
  return fflush(out) == 0 && !ferror(out) ? SB_OK
                                          : SB_FAIL(SB_IO_ERROR, "cannot write the records");
}

int sb_stokes_write(const sb_stokes *system, const char *format, FILE *out) {
  sb_host host;
  return SB_AWAY_FROM_HOST(&host, write_records(system, format, out));
}
