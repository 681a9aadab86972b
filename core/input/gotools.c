/* GoTools' .g2: patches one after the other, as numbers with any line breaks. */
#include "core/input/geometry_file.h"

#include <math.h>
#include <string.h>

enum { SURFACE = 200, VOLUME = 700, MOST_EXTRAS = 16 };

typedef struct {
  sb_geometry_file *file;
  double *numbers; /* of the latest line */
  size_t room, count, next;
} stream;

/* Moves to a line that still has numbers, if there is one. */
static sb_status refill(stream *s) {
  sb_geometry_file *file = s->file;
  while (s->next == s->count && file->line + 1 < file->source->count) {
    s->next = 0;
    SB_TRY(sb_take_numbers(file, file->source->lines[++file->line], "a .g2 file", s->room,
                           s->numbers, &s->count));
  }
  return SB_OK;
}

static sb_status take(stream *s, const char *what, size_t count, double *values) {
  for (size_t i = 0; i < count; i++) {
    SB_TRY(refill(s));
    if (s->next == s->count)
      return SB_FAIL_IN(s->file, "the file ends before %s", what);
    values[i] = s->numbers[s->next++];
  }
  return SB_OK;
}

/* The class, two numbers of a version, and a count of extras, such as a colour. */
static sb_status read_header(stream *s, int *dim) {
  double header[4] = {0};
  double extras[MOST_EXTRAS];
  SB_TRY(take(s, "a patch's header", SB_COUNT(header), header));
  if (header[0] != SURFACE && header[0] != VOLUME)
    return SB_FAIL_IN(s->file, "class %g is neither a spline surface (%d) nor a volume (%d)",
                      header[0], SURFACE, VOLUME);
  if (header[3] != floor(header[3]) || header[3] < 0 || header[3] > MOST_EXTRAS)
    return SB_FAIL_IN(s->file, "a header cannot have %g further numbers", header[3]);
  *dim = header[0] == SURFACE ? 2 : 3;
  return take(s, "the end of a header", (size_t)header[3], extras);
}

static sb_status read_basis(stream *s, sb_bspline *basis, size_t *points) {
  double sizes[2] = {0};
  double *knots = NULL;
  SB_TRY(take(s, "a count and an order", SB_COUNT(sizes), sizes));
  SB_TRY(sb_take_degree(s->file, sizes[1] - 1, basis));
  SB_TRY(sb_take_count(s->file, sizes[0], basis, points));
  const size_t count = (size_t)basis->count + basis->degree + 1;
  SB_ALLOC(s->file->arena, knots, count);
  SB_TRY(take(s, "the end of a knot vector", count, knots));
  return sb_take_knots(s->file, knots, basis);
}

/* A rational point is weighted, and its weight comes last. */
static sb_status read_points(stream *s, int coordinates, bool rational, size_t points,
                             sb_nurbs *nurbs) {
  sb_geometry_file *file = s->file;
  double(*control)[SB_MAX_DIM + 1] = NULL;
  double *values = NULL;
  SB_ALLOC(file->arena, control, points);
  SB_ALLOC(file->arena, values, points);
  for (size_t i = 0; i < points; i++) {
    control[i][SB_NURBS_WEIGHT] = 1;
    SB_TRY(take(s, "the last control point", (size_t)coordinates, control[i]));
    SB_TRY(take(s, "the last weight", rational, &control[i][SB_NURBS_WEIGHT]));
  }
  for (int c = 0; c <= SB_NURBS_WEIGHT; c++) {
    for (size_t i = 0; i < points; i++)
      values[i] = control[i][c];
    SB_TRY(sb_take_coordinates(file, values, points, c, control));
  }
  nurbs->control = (const double(*)[SB_MAX_DIM + 1]) control;
  return coordinates > nurbs->dim ? sb_take_plane(file, points, control) : SB_OK;
}

static sb_status read_patch(stream *s, sb_nurbs *nurbs) {
  double space[2] = {0};
  size_t points = 1;
  SB_TRY(read_header(s, &nurbs->dim));
  SB_TRY(take(s, "the dimension", SB_COUNT(space), space));
  if ((space[0] != nurbs->dim && space[0] != SB_MAX_DIM) || (space[1] != 0 && space[1] != 1))
    return SB_FAIL_IN(s->file,
                      "'%g %g' must be the count of coordinates for %d parameters, and 0 or 1 for "
                      "rational",
                      space[0], space[1], nurbs->dim);
  for (int d = 0; d < nurbs->dim; d++)
    SB_TRY(read_basis(s, &nurbs->basis[d], &points));
  return read_points(s, (int)space[0], space[1] == 1, points, nurbs);
}

/* The patches are not counted in advance. */
typedef struct patch_list {
  sb_nurbs nurbs;
  int line;
  struct patch_list *next;
} patch_list;

static sb_status read_patches(stream *s, patch_list **first, int *count) {
  patch_list **end = first;
  SB_TRY(refill(s));
  while (s->next < s->count && *count <= SB_MAX_PATCHES) {
    SB_ALLOC(s->file->arena, *end, 1);
    (*end)->line = s->file->line;
    SB_TRY(read_patch(s, &(*end)->nurbs));
    if ((*end)->nurbs.dim != (*first)->nurbs.dim)
      return SB_FAIL_AT(s->file->source, (*end)->line, "%s",
                        "the file has both surfaces and volumes");
    end = &(*end)->next;
    ++*count;
    SB_TRY(refill(s));
  }
  return SB_OK;
}

sb_status sb_gotools_read(sb_geometry_file *file) {
  stream s = {.file = file};
  patch_list *first = NULL;
  int count = 0;
  for (int line = 0; line < file->source->count; line++)
    s.room = SB_MAX(s.room, strlen(file->source->lines[line]) / 2 + 1);
  SB_ALLOC(file->arena, s.numbers, s.room);
  file->line = -1;
  SB_TRY(read_patches(&s, &first, &count));
  SB_TRY(sb_take_patch_count(file, first ? first->nurbs.dim : 2, count));
  int patch = 0;
  for (const patch_list *item = first; item; item = item->next, patch++) {
    file->line = item->line;
    SB_TRY(sb_take_patch(file, &item->nurbs, patch, patch + 1));
  }
  return SB_OK;
}
