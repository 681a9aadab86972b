/* GeoPDEs' NURBS text format, versions 0.6, 0.7 and 2.1. Records are known by their position. */
#include "core/input/geometry_file.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { HEADER_NUMBERS = 5, QUOTED = 40 };

typedef struct {
  double interfaces, subdomains;
} counts;

/* The next line that is no comment, or NULL. */
static const char *peek(const sb_geometry_file *file, int *line) {
  for (*line = file->line + 1; *line < file->source->count; ++*line)
    if (!strchr("#%", *file->source->lines[*line]))
      return file->source->lines[*line];
  return NULL;
}

static sb_status read_numbers(sb_geometry_file *file, const char *what, size_t room, double *values,
                              size_t *count) {
  int line = 0;
  const char *text = peek(file, &line);
  if (!text)
    return SB_FAIL_AT(file->source, SB_MAX(file->line, 0), "the file ends before %s", what);
  file->line = line;
  return sb_take_numbers(file, text, what, room, values, count);
}

static sb_status read_exactly(sb_geometry_file *file, const char *what, size_t expected,
                              double *values) {
  size_t count = 0;
  SB_TRY(read_numbers(file, what, expected, values, &count));
  return count == expected ? SB_OK
                           : SB_FAIL_IN(file, "%s should be %zu numbers, but the line has %zu",
                                        what, expected, count);
}

/* A name is free text. It may be missing, unless it looks like a number. */
static const char *take_name(sb_geometry_file *file) {
  int line = 0;
  const char *name = peek(file, &line);
  if (!name)
    return "";
  const bool starts_as_number = isdigit((unsigned char)*name) || strchr("+-.", *name);
  const bool has_words = !strchr("#%", name[strspn(name, "0123456789+-.,/eEdD \t")]);
  if (starts_as_number && !(file->draft.count > 1 && has_words))
    return "";
  file->line = line;
  return name;
}

static bool says_old_version(const sb_geometry_file *file) {
  for (int line = 0; line < file->line; line++) {
    const char *text = file->source->lines[line];
    if (strcasestr(text, "nurbs") && (strstr(text, "0.7") || strstr(text, "0.6")))
      return true;
  }
  return false;
}

static sb_status read_header(sb_geometry_file *file, counts *later) {
  double header[HEADER_NUMBERS] = {0};
  size_t count = 0;
  SB_TRY(read_numbers(file, "the dimensions", HEADER_NUMBERS, header, &count));
  /* The old versions have one dimension; no map has fewer coordinates than parameters. */
  const bool old = count > 1 && count < HEADER_NUMBERS &&
                   (header[1] < header[0] || header[1] > SB_MAX_DIM || says_old_version(file) ||
                    (count == HEADER_NUMBERS - 1 && header[3] > 0));
  const size_t first = old ? 1 : 2;
  const double space = old || count == 1 ? header[0] : header[1];
  if (header[0] != 2 && header[0] != 3)
    return SB_FAIL_IN(file, "the dimension must be 2 or 3, not %g", header[0]);
  if (space != header[0])
    return SB_FAIL_IN(
        file,
        "this is a surface with %g parameters in %g dimensions; a flow domain has as many of each",
        header[0], space);
  *later = (counts){header[first + 1], header[first + 2]};
  for (size_t i = first + 1; i <= first + 2; i++)
    if (header[i] < 0 || header[i] != floor(header[i]) || header[i] > SB_MAX_DIM * SB_MAX_PATCHES)
      return SB_FAIL_IN(file, "%g cannot be a count of interfaces or subdomains", header[i]);
  return sb_take_patch_count(file, (int)header[0], count > first ? header[first] : 1);
}

static sb_status read_bases(sb_geometry_file *file, sb_nurbs *nurbs, size_t *points) {
  double numbers[SB_MAX_DIM] = {0};
  (void)take_name(file);
  SB_TRY(read_exactly(file, "the degrees", (size_t)nurbs->dim, numbers));
  for (int d = 0; d < nurbs->dim; d++)
    SB_TRY(sb_take_degree(file, numbers[d], &nurbs->basis[d]));
  SB_TRY(read_exactly(file, "the control point counts", (size_t)nurbs->dim, numbers));
  for (int d = 0; d < nurbs->dim; d++)
    SB_TRY(sb_take_count(file, numbers[d], &nurbs->basis[d], points));
  for (sb_bspline *basis = nurbs->basis; basis < nurbs->basis + nurbs->dim; basis++) {
    const size_t count = (size_t)basis->count + basis->degree + 1;
    double *knots = NULL;
    SB_ALLOC(file->arena, knots, count);
    SB_TRY(read_exactly(file, "a knot vector", count, knots));
    SB_TRY(sb_take_knots(file, knots, basis));
  }
  return SB_OK;
}

/* Numbers straight after the last weights mean that the rows were not what they were taken for. */
static sb_status check_rest(const sb_geometry_file *file) {
  int line = 0;
  const char *next = peek(file, &line);
  if (next && strncasecmp(next, "SUBDOMAIN", 9) != 0 && strncasecmp(next, "BOUNDARY", 8) != 0 &&
      strncasecmp(next, "EXTERNAL", 8) != 0)
    return SB_FAIL_AT(
        file->source, line,
        "'%.*s' follows the weights, where only SUBDOMAIN or BOUNDARY blocks may; the first line "
        "counts one patch, and no further coordinate",
        QUOTED, next);
  return SB_OK;
}

static sb_status read_patch(sb_geometry_file *file, int patch, bool alone) {
  sb_nurbs *nurbs = NULL;
  size_t points = 1;
  double *values = NULL;
  double(*control)[SB_MAX_DIM + 1] = NULL;
  SB_ALLOC(file->arena, nurbs, 1);
  nurbs->dim = file->draft.dim;
  SB_TRY(read_bases(file, nurbs, &points));
  sb_geometry_file at_control = *file;
  (void)peek(file, &at_control.line);
  SB_ALLOC(file->arena, values, points);
  SB_ALLOC(file->arena, control, points);
  for (int row = 0; row <= nurbs->dim; row++) {
    const int coordinate = row < nurbs->dim ? row : SB_NURBS_WEIGHT;
    SB_TRY(read_exactly(file, sb_coordinate_name(coordinate), points, values));
    SB_TRY(sb_take_coordinates(file, values, points, coordinate, control));
  }
  nurbs->control = (const double(*)[SB_MAX_DIM + 1]) control;
  if (alone)
    SB_TRY(check_rest(file));
  return sb_take_patch(&at_control, nurbs, patch, patch + 1);
}

static sb_status read_interface(sb_geometry_file *file) {
  const bool solid = file->draft.dim == 3;
  sb_interface joint = {0};
  double numbers[SB_MAX_DIM] = {0};
  (void)take_name(file);
  for (int s = 0; s < 2; s++) {
    SB_TRY(read_exactly(file, "an interface's patch and side", 2, numbers));
    SB_TRY(sb_take_face(file, numbers, &joint.face[s]));
  }
  SB_TRY(read_exactly(file, "an interface's orientation", solid ? 3 : 1, numbers));
  for (int i = 0; i < (solid ? 3 : 1); i++)
    if (fabs(numbers[i]) != 1)
      return SB_FAIL_IN(file, "an orientation is 1 or -1, not %g", numbers[i]);
  joint.swapped = solid && numbers[0] < 0;
  joint.reversed[0] = numbers[solid] < 0;
  joint.reversed[1] = solid && numbers[2] < 0;
  return sb_take_interface(file, &joint);
}

static sb_status read_boundary(sb_geometry_file *file) {
  double count = 0;
  const char *name = take_name(file);
  SB_TRY(read_exactly(file, "a boundary's count of sides", 1, &count));
  if (count < 0 || count != floor(count) || count > SB_MAX_SIDES * file->draft.count)
    return SB_FAIL_IN(file, "a boundary cannot have %g sides", count);
  SB_TRY(sb_take_boundary(file, name, (size_t)count));
  for (int i = 0; i < (int)count; i++) {
    double numbers[2] = {0};
    SB_TRY(read_exactly(file, "a boundary's patch and side", 2, numbers));
    SB_TRY(sb_take_boundary_side(file, numbers));
  }
  return SB_OK;
}

static bool next_is_subdomain(const sb_geometry_file *file) {
  int line = 0;
  const char *next = peek(file, &line);
  return next && strncasecmp(next, "SUBDOMAIN", strlen("SUBDOMAIN")) == 0;
}

static sb_status read_groups(sb_geometry_file *file, int subdomains) {
  int line = 0;
  for (int i = 0; i < subdomains || next_is_subdomain(file); i++) {
    size_t count = 0;
    (void)take_name(file);
    SB_TRY(read_numbers(file, "a subdomain's patches", 0, NULL, &count));
  }
  while (peek(file, &line))
    SB_TRY(read_boundary(file));
  return SB_OK;
}

/* One patch can do without them, since its sides have numbers. */
static sb_status read_optional_groups(sb_geometry_file *file) {
  const sb_status status = read_groups(file, 0);
  if (status != SB_BAD_INPUT)
    return status;
  sb_warn(file->warnings, "%s, so the file's boundaries are left out", sb_error_message());
  file->last_group = NULL;
  for (int side = 0; side < SB_MAX_SIDES; side++)
    file->draft.shapes->sides[side].boundary = 0;
  return SB_OK;
}

sb_status sb_geopdes_read(sb_geometry_file *file) {
  counts later;
  file->line = -1;
  SB_TRY(read_header(file, &later));
  for (int patch = 0; patch < file->draft.count; patch++)
    SB_TRY(read_patch(file, patch, file->draft.count == 1 && later.interfaces == 0));
  for (int i = 0; i < (int)later.interfaces; i++)
    SB_TRY(read_interface(file));
  return file->draft.count == 1 ? read_optional_groups(file)
                                : read_groups(file, (int)later.subdomains);
}
