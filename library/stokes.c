/* The public system: its life, its settings and its records. */
#include "library/stokes.h"

#include "core/base/threads.h"
#include "core/input/problem_file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(int) == sizeof(sb_index), "sb_matrix lends out the arrays of an sb_csr");

const char *sb_stokes_error(void) {
  return sb_error_message();
}

static sb_status validate(const sb_settings *settings) {
  sb_arena scratch = {0};
  sb_discretization discretization;
  const sb_status status =
      sb_discretize_spaces(&scratch, settings, SB_NORMAL_FIXED, &discretization);
  sb_arena_free(&scratch);
  return status;
}

static sb_status start(sb_stokes *system, const char *problem, int degree, int elements) {
  SB_TRY(sb_threads_start(0));
  SB_TRY(sb_arena_child(&system->arena, &system->matrix_arena));
  for (int kind = 0; kind < SB_COUNT(system->records); kind++)
    SB_TRY(sb_json_adopt(&system->arena, system->records[kind] = json_array()));
  system->options = SB_DEFAULT_SOLVER_OPTIONS;
  system->recipes.inner_tolerance = SB_DEFAULT_INNER_TOLERANCE;
  system->latest = sb_empty_record();
  system->settings = sb_default_settings(sb_case_named(problem), degree, elements);
  system->from_file = !system->settings.problem;
  if (system->from_file)
    SB_TRY(sb_problem_file_read(&system->arena, problem, NAN, &system->settings));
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

void sb_stokes_destroy(sb_stokes *system) {
  if (system)
    sb_arena_free(&system->arena);
  free(system);
}

/* A file's expressions depend on the viscosity, so it is read again. */
static sb_status set_viscosity(sb_stokes *system, double nu, sb_settings *settings) {
  const sb_form form = settings->form;
  settings->nu = nu;
  SB_TRY(validate(settings));
  if (system->from_file)
    SB_TRY(sb_problem_file_read(&system->arena, settings->problem->name, nu, settings));
  settings->form = form;
  return SB_OK;
}

static sb_status assign(sb_stokes *system, const char *name, double value, sb_settings *settings,
                        sb_solver_options *options, double *inner_tolerance) {
  const struct {
    const char *name;
    int *whole;
    double *real;
  } targets[] = {{"degree", &settings->degree},
                 {"elements", &settings->elements},
                 {"max_iterations", &options->max_iterations},
                 {"cpen", NULL, &settings->cpen},
                 {"tol", NULL, &options->tolerance},
                 {"inner_tol", NULL, inner_tolerance}};
  for (int i = 0; i < SB_COUNT(targets); i++) {
    if (strcmp(name, targets[i].name) != 0)
      continue;
    if (targets[i].real)
      *targets[i].real = value;
    else if (value == floor(value) && fabs(value) <= INT_MAX)
      *targets[i].whole = (int)value;
    else
      return SB_FAIL(SB_BAD_INPUT, "%s must be a whole number, not %g", name, value);
    return SB_OK;
  }
  if (strcmp(name, "nu") == 0)
    return set_viscosity(system, value, settings);
  if (strcmp(name, "laplace") != 0)
    return SB_FAIL(SB_BAD_INPUT, "there is no setting '%s'", name);
  settings->form = value == 1 ? SB_LAPLACE : SB_SYMMETRIC;
  return value == 0 || value == 1 ? SB_OK
                                  : SB_FAIL(SB_BAD_INPUT, "laplace must be 0 or 1, not %g", value);
}

static sb_status set(sb_stokes *system, const char *name, double value) {
  sb_settings settings = system->settings;
  sb_solver_options options = system->options;
  const bool own_penalty = system->has_own_penalty || strcmp(name, "cpen") == 0;
  double inner = system->recipes.inner_tolerance;
  SB_TRY(assign(system, name, value, &settings, &options, &inner));
  if (!(inner >= SB_MIN_INNER_TOLERANCE && inner < 1))
    return SB_FAIL(SB_BAD_INPUT, "the inner tolerance must lie between %g and 1, not %g",
                   SB_MIN_INNER_TOLERANCE, inner);
  if (!own_penalty)
    settings.cpen = sb_default_cpen(settings.degree);
  SB_TRY(validate(&settings));
  SB_TRY(sb_check_solver_options(&options));
  system->settings = settings;
  system->options = options;
  system->recipes.inner_tolerance = inner;
  system->has_own_penalty = own_penalty;
  system->matrices = (sb_blocks){0};
  sb_arena_free(system->matrix_arena);
  return SB_OK;
}

int sb_stokes_set(sb_stokes *system, const char *name, double value) {
  sb_host host;
  if (!system || !name || system->running)
    return SB_FAIL(SB_BAD_INPUT, "sb_stokes_set needs a name and a system that is not running");
  return SB_AWAY_FROM_HOST(&host, set(system, name, value));
}

static sb_status assemble(sb_stokes *system) {
  sb_discretization discretization;
  sb_blocks blocks;
  SB_TRY(sb_discretize(system->matrix_arena, &system->settings, &discretization));
  SB_TRY(sb_assembly_fits(&discretization.space));
  SB_TRY(sb_assemble(system->matrix_arena, &discretization, SB_STIFFNESS | SB_COUPLING, &blocks));
  system->matrices = blocks;
  return SB_OK;
}

int sb_stokes_matrix(sb_stokes *system, sb_matrix_name name, sb_matrix *matrix) {
  if (!system || !matrix || (unsigned)name > SB_MATRIX_Q)
    return SB_FAIL(
        SB_BAD_INPUT,
        "sb_stokes_matrix needs a system, one of the three names and a place for the matrix");
  sb_host host;
  if (!system->running && !system->matrices.a.start)
    SB_TRY(SB_AWAY_FROM_HOST(&host, assemble(system)));
  const sb_blocks *blocks = system->running ? system->running : &system->matrices;
  const sb_csr *csr = name == SB_MATRIX_A   ? &blocks->a
                      : name == SB_MATRIX_B ? &blocks->b
                                            : &blocks->q;
  *matrix = (sb_matrix){csr->rows, csr->columns, csr->start, csr->column, csr->value};
  return SB_OK;
}

double sb_stokes_number(const sb_stokes *system, const char *field) {
  return system && field ? sb_record_number(&system->latest, field) : NAN;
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
