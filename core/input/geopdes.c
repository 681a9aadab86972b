/* GeoPDEs' NURBS text format, versions 0.6, 0.7 and 2.1. Records are known by their position. */
#include "core/input/geometry_file.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { HEADER_NUMBERS = 5, QUOTED = 40 };

/* The first line is `ndim rdim patches interfaces subdomains` in version 2.1, and has no `rdim` in
 * the old versions. Either may stop early. */
typedef enum { UNKNOWN_VERSION, OLD_VERSION, NEW_VERSION } version;

typedef struct {
  size_t count;
  double at[HEADER_NUMBERS];
} header;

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
  if (starts_as_number && !(file->builder.count > 1 && has_words))
    return "";
  file->line = line;
  return name;
}

/* From a comment such as "# nurbs mesh v.2.1", with nothing else in it. */
static version version_in(const char *comment) {
  static const char *const words[] = {"nurbs", "mesh", "geometry", "file", "version", "v"};
  bool is_about_nurbs = false;
  comment += strspn(comment, "#% \t");
  for (int i = 0; i < SB_COUNT(words); i++)
    if (strncasecmp(comment, words[i], strlen(words[i])) == 0) {
      is_about_nurbs = is_about_nurbs || i == 0;
      comment += strlen(words[i]);
      comment += strspn(comment, " \t.");
    }
  if (!is_about_nurbs)
    return UNKNOWN_VERSION;
  if (strcmp(comment, "0.6") == 0 || strcmp(comment, "0.7") == 0)
    return OLD_VERSION;
  return strcmp(comment, "2.1") == 0 ? NEW_VERSION : UNKNOWN_VERSION;
}

static version stated_version(const sb_geometry_file *file) {
  version stated = UNKNOWN_VERSION;
  for (int line = 0; line < file->line && stated == UNKNOWN_VERSION; line++)
    stated = version_in(file->source->lines[line]);
  return stated;
}

/* No map has fewer coordinates than parameters. */
static version only_version(const header *h) {
  if (h->count == 1 || h->count >= HEADER_NUMBERS)
    return NEW_VERSION;
  return h->at[1] < h->at[0] || h->at[1] > SB_MAX_DIM ? OLD_VERSION : UNKNOWN_VERSION;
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

static sb_status read_patch(sb_geometry_file *file, int patch, int coordinates, bool alone) {
  sb_nurbs *nurbs = NULL;
  size_t points = 1;
  double *values = NULL;
  double(*control)[SB_MAX_DIM + 1] = NULL;
  SB_ALLOC(file->arena, nurbs, 1);
  nurbs->dim = file->builder.dim;
  SB_TRY(read_bases(file, nurbs, &points));
  sb_geometry_file at_control = *file;
  (void)peek(file, &at_control.line);
  SB_ALLOC(file->arena, values, points);
  SB_ALLOC(file->arena, control, points);
  for (int row = 0; row <= coordinates; row++) {
    const int coordinate = row < coordinates ? row : SB_NURBS_WEIGHT;
    SB_TRY(read_exactly(file, sb_coordinate_name(coordinate), points, values));
    SB_TRY(sb_take_coordinates(file, values, points, coordinate, control));
  }
  if (coordinates > nurbs->dim)
    SB_TRY(sb_take_plane(file, points, control));
  nurbs->control = (const double(*)[SB_MAX_DIM + 1]) control;
  if (alone)
    SB_TRY(check_rest(file));
  return sb_take_patch(&at_control, nurbs, patch, patch + 1);
}

static sb_status read_interface(sb_geometry_file *file) {
  const bool solid = file->builder.dim == 3;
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
  if (count < 0 || count != floor(count) || count > SB_MAX_SIDES * file->builder.count)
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
    file->builder.shapes->sides[side].boundary = 0;
  return SB_OK;
}

static sb_status read_as(sb_geometry_file *file, const header *h, version v) {
  const size_t first = v == OLD_VERSION ? 1 : 2;
  const double dim = h->at[0];
  const double coordinates = v == OLD_VERSION || h->count == 1 ? dim : h->at[1];
  const double interfaces = h->at[first + 1];
  const double subdomains = h->at[first + 2];
  if (coordinates != dim && coordinates != SB_MAX_DIM)
    return SB_FAIL_IN(file, "a map of %g parameters cannot have %g coordinates", dim, coordinates);
  for (size_t i = first + 1; i <= first + 2; i++)
    if (h->at[i] < 0 || h->at[i] != floor(h->at[i]) || h->at[i] > SB_MAX_DIM * SB_MAX_PATCHES)
      return SB_FAIL_IN(file, "%g cannot be a count of interfaces or subdomains", h->at[i]);
  SB_TRY(sb_take_patch_count(file, (int)dim, h->count > first ? h->at[first] : 1));
  for (int patch = 0; patch < file->builder.count; patch++)
    SB_TRY(read_patch(file, patch, (int)coordinates, file->builder.count == 1 && interfaces == 0));
  for (int i = 0; i < (int)interfaces; i++)
    SB_TRY(read_interface(file));
  return file->builder.count == 1 ? read_optional_groups(file) : read_groups(file, (int)subdomains);
}

/* If the file fits neither version, the fault is that of the likelier. */
static sb_status read_as_either(sb_geometry_file *file, const header *h) {
  const sb_geometry_file start = *file;
  const sb_warnings earlier = *file->warnings;
  const version stated = stated_version(file);
  const bool counts_subdomains = h->count == HEADER_NUMBERS - 1 && h->at[3] > 0;
  const version likelier = stated != UNKNOWN_VERSION ? stated
                           : counts_subdomains       ? OLD_VERSION
                                                     : NEW_VERSION;
  const sb_status status = read_as(file, h, likelier);
  if (status != SB_BAD_INPUT)
    return status;
  char fault[SB_MESSAGE_SIZE];
  (void)snprintf(fault, sizeof fault, "%s", sb_error_message());
  *file = start;
  *file->warnings = earlier;
  if (read_as(file, h, likelier == OLD_VERSION ? NEW_VERSION : OLD_VERSION) != SB_OK)
    return SB_FAIL(status, "%s", fault);
  if (stated != UNKNOWN_VERSION)
    sb_warn(file->warnings, "%s does not fit the version that it states, and is read as version %s",
            file->source->path, stated == OLD_VERSION ? "2.1" : "0.7");
  return SB_OK;
}

sb_status sb_geopdes_read(sb_geometry_file *file) {
  header h = {0};
  file->line = -1;
  SB_TRY(read_numbers(file, "the dimensions", HEADER_NUMBERS, h.at, &h.count));
  if (h.at[0] != 2 && h.at[0] != 3)
    return SB_FAIL_IN(file, "the dimension must be 2 or 3, not %g", h.at[0]);
  const version only = only_version(&h);
  return only == UNKNOWN_VERSION ? read_as_either(file, &h) : read_as(file, &h, only);
}
