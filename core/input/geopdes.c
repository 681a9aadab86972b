#include "core/input/geopdes.h"

#include "core/geometry/inspect.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { HEADER_NUMBERS = 5, QUOTED = 40 };
static const double largest_coordinate = 1e30;
/* Beyond it the map changes within layers too thin for its checks or its quadrature to see. */
static const double largest_weight_ratio = 1e4;

typedef struct {
  const sb_source *source;
  int line; /* the last one read */
  sb_warnings *warnings;
} reader;

static bool is_content(const char *line) {
  return *line && *line != '#' && *line != '%';
}

static const char *peek(const reader *r, int *line) {
  for (*line = r->line + 1; *line < r->source->count; ++*line)
    if (is_content(r->source->lines[*line]))
      return r->source->lines[*line];
  return NULL;
}

/* The numbers of the next line; at most `room` of them are stored, and all are counted. */
static sb_status read_numbers(reader *r, const char *what, size_t room, double *values,
                              size_t *count) {
  int line = 0;
  const char *text = peek(r, &line);
  if (!text)
    return SB_FAIL_AT(r->source, SB_MAX(r->line, 0), "the file ends before %s", what);
  r->line = line;
  for (*count = 0; is_content(text); ++*count) {
    const size_t length = strcspn(text, " \t#%");
    double value = 0;
    if (!sb_read_real(text, length, &value))
      return SB_FAIL_AT(r->source, line, "'%.*s' in %s is not a finite number%s",
                        (int)SB_MIN(length, QUOTED), text, what,
                        memchr(text, ',', length)
                            ? "; separate numbers by spaces, and write a decimal point"
                            : "");
    if (*count < room)
      values[*count] = value;
    text += length + strspn(text + length, " \t");
  }
  return SB_OK;
}

static sb_status read_exactly(reader *r, const char *what, size_t expected, double *values) {
  size_t count = 0;
  SB_TRY(read_numbers(r, what, expected, values, &count));
  return count == expected
             ? SB_OK
             : SB_FAIL_AT(r->source, r->line, "%s should be %zu numbers, but the line has %zu",
                          what, expected, count);
}

static bool says_old_version(const reader *r) {
  for (int line = 0; line < r->line; line++)
    if (strcasestr(r->source->lines[line], "nurbs") && strstr(r->source->lines[line], "0.7"))
      return true;
  return false;
}

static sb_status read_dimension(reader *r, int *dim) {
  double header[HEADER_NUMBERS] = {0};
  size_t count = 0;
  SB_TRY(read_numbers(r, "the dimensions", HEADER_NUMBERS, header, &count));
  /* Version 0.7 has the dimension and the patches; no map has fewer coordinates than parameters. */
  const bool old = count > 1 && (header[1] < header[0] || says_old_version(r));
  const double space = old || count == 1 ? header[0] : header[1];
  const double patches = old ? header[1] : count > 2 ? header[2] : 1;
  if (header[0] != 2 && header[0] != 3)
    return SB_FAIL_AT(r->source, r->line, "the dimension must be 2 or 3, not %g", header[0]);
  if (space != header[0])
    return SB_FAIL_AT(
        r->source, r->line,
        "this is a surface with %g parameters in %g dimensions; a flow domain has as many of each",
        header[0], space);
  if (patches != 1)
    return SB_FAIL_AT(r->source, r->line,
                      "the file has %g patches; only a single patch is supported", patches);
  *dim = (int)header[0];
  return SB_OK;
}

static sb_status read_sizes(reader *r, sb_nurbs *nurbs, size_t *points) {
  double degrees[SB_MAX_DIM] = {0};
  double counts[SB_MAX_DIM] = {0};
  double total = 1;
  int line = 0;
  const char *name = peek(r, &line);
  if (name && !isdigit((unsigned char)*name) && !strchr("+-.", *name))
    r->line = line;
  SB_TRY(read_exactly(r, "the degrees", (size_t)nurbs->dim, degrees));
  for (int d = 0; d < nurbs->dim; d++)
    if (degrees[d] != floor(degrees[d]) || degrees[d] < 1 || degrees[d] > SB_MAX_GEOMETRY_DEGREE)
      return SB_FAIL_AT(r->source, r->line, "a degree must be a whole number from 1 to %d, not %g",
                        SB_MAX_GEOMETRY_DEGREE, degrees[d]);
  SB_TRY(read_exactly(r, "the control point counts", (size_t)nurbs->dim, counts));
  for (int d = 0; d < nurbs->dim; d++) {
    if (counts[d] != floor(counts[d]) || counts[d] <= degrees[d])
      return SB_FAIL_AT(r->source, r->line,
                        "degree %g needs a whole number of at least %g control points, not %g",
                        degrees[d], degrees[d] + 1, counts[d]);
    total *= counts[d];
    if (total > SB_MAX_CONTROL_POINTS)
      return SB_FAIL_AT(r->source, r->line, "more control points than the limit of %d",
                        SB_MAX_CONTROL_POINTS);
    nurbs->basis[d] = (sb_bspline){(int)degrees[d], (sb_index)counts[d]};
  }
  *points = (size_t)total;
  return SB_OK;
}

/* Each span is cut into as many elements as any other, and A's condition grows with their ratio. */
static void warn_of_close_knots(const reader *r, const double *knots, sb_index count) {
  const double shortest_share = 1e-4;
  sb_index shortest = 0;
  double longest = 0;
  for (sb_index i = 1; i < count; i++) {
    const double span = knots[i] - knots[i - 1];
    longest = fmax(longest, span);
    if (span > 0 && (!shortest || span < knots[shortest] - knots[shortest - 1]))
      shortest = i;
  }
  if (shortest && knots[shortest] - knots[shortest - 1] < shortest_share * longest)
    sb_warn(r->warnings,
            "%s:%d: the knots %.15g and %.15g are only %.1e of the longest span apart, so the "
            "system is ill-conditioned; if they stand for one knot, make them equal",
            r->source->path, r->line + 1, knots[shortest - 1], knots[shortest],
            (knots[shortest] - knots[shortest - 1]) / longest);
}

static sb_status read_knots(sb_arena *arena, reader *r, sb_bspline *basis) {
  const int p = basis->degree;
  const sb_index count = basis->count + p + 1;
  double *knots = NULL;
  SB_ALLOC(arena, knots, count);
  SB_TRY(read_exactly(r, "a knot vector", (size_t)count, knots));
  for (sb_index i = 1; i < count; i++)
    if (knots[i] < knots[i - 1])
      return SB_FAIL_AT(r->source, r->line, "the knots must not decrease, but %g follows %g",
                        knots[i], knots[i - 1]);
  warn_of_close_knots(r, knots, count);
  const double first = knots[0];
  const double length = knots[count - 1] - first;
  for (sb_index i = 0; i < count; i++)
    knots[i] = (knots[i] - first) / length;
  if (!(knots[p] == 0 && knots[p + 1] > 0 && knots[basis->count - 1] < 1 &&
        knots[basis->count] == 1))
    return SB_FAIL_AT(
        r->source, r->line,
        "the knot vector must be open: its first and its last knot each exactly %d times", p + 1);
  for (sb_index i = p + 1; i < basis->count - p; i++)
    if (knots[i] == knots[i + p])
      return SB_FAIL_AT(r->source, r->line,
                        "an interior knot stands more than %d times, which cuts the patch in two",
                        p);
  basis->knots = knots;
  return SB_OK;
}

static sb_status read_control(sb_arena *arena, reader *r, size_t points, sb_nurbs *nurbs) {
  static const char *const rows[] = {"the x coordinates", "the y coordinates", "the z coordinates",
                                     "the weights"};
  double *values = NULL;
  double *control = NULL;
  SB_ALLOC(arena, values, points);
  SB_ALLOC(arena, control, points * (SB_MAX_DIM + 1));
  for (int row = 0; row <= nurbs->dim; row++) {
    const int coordinate = row < nurbs->dim ? row : SB_NURBS_WEIGHT;
    SB_TRY(read_exactly(r, rows[coordinate], points, values));
    for (size_t i = 0; i < points; i++) {
      if (fabs(values[i]) > largest_coordinate ||
          (row == nurbs->dim && values[i] < 1 / largest_coordinate))
        return SB_FAIL_AT(r->source, r->line, "%g is out of range for %s, which must be %s %g",
                          values[i], rows[coordinate],
                          row == nurbs->dim ? "positive and at most" : "in size at most",
                          largest_coordinate);
      control[i * (SB_MAX_DIM + 1) + coordinate] = values[i];
    }
  }
  double least = INFINITY;
  double most = 0;
  for (size_t i = 0; i < points; i++) {
    least = fmin(least, values[i]);
    most = fmax(most, values[i]);
  }
  if (most > largest_weight_ratio * least)
    return SB_FAIL_AT(r->source, r->line,
                      "the weights run from %g to %g, beyond the limit of %g on their ratio", least,
                      most, largest_weight_ratio);
  nurbs->control = (const double(*)[SB_MAX_DIM + 1]) control;
  return SB_OK;
}

/* Numbers straight after the weights mean that the rows were not what they were taken for. */
static sb_status check_rest(const reader *r) {
  int line = 0;
  const char *next = peek(r, &line);
  if (next && strncasecmp(next, "SUBDOMAIN", 9) != 0 && strncasecmp(next, "BOUNDARY", 8) != 0 &&
      strncasecmp(next, "EXTERNAL", 8) != 0)
    return SB_FAIL_AT(r->source, line,
                      "'%.*s' follows the weights, where only SUBDOMAIN or BOUNDARY blocks may; a "
                      "second patch or a further coordinate is not supported",
                      QUOTED, next);
  return SB_OK;
}

sb_status sb_geopdes_parse(sb_arena *arena, const sb_source *source, sb_map *map,
                           sb_warnings *warnings) {
  reader r = {source, -1, warnings};
  sb_nurbs *nurbs = NULL;
  size_t points = 0;
  SB_ALLOC(arena, nurbs, 1);
  SB_TRY(read_dimension(&r, &nurbs->dim));
  SB_TRY(read_sizes(&r, nurbs, &points));
  for (int d = 0; d < nurbs->dim; d++)
    SB_TRY(read_knots(arena, &r, &nurbs->basis[d]));
  int control_line = 0;
  (void)peek(&r, &control_line);
  SB_TRY(read_control(arena, &r, points, nurbs));
  SB_TRY(check_rest(&r));
  const sb_status status = sb_nurbs_map(arena, nurbs, map);
  return status == SB_BAD_INPUT ? SB_FAIL_AT(source, control_line, "%s", sb_error_message())
                                : status;
}
