/* The work is in pixels. A line ends where it leaves the domain, or enters a cell that a line has
 * crossed before. */
#include "harness/tasks/streamlines.h"

enum { CELL = 4, MOST_STEPS = 4000, FEWEST_STEPS = 40, DRAWN_EVERY = 3 };
static const double step = 0.5;
static const double still = 1e-7; /* of the greatest speed */

typedef struct {
  const velocity_image *image;
  int columns, rows;
  int *owner; /* of each cell: the number of a line, or 0 */
  double fastest;
  double path[2 * MOST_STEPS + 1][2];
} tracer;

static double pixel_size(const velocity_image *image, int d) {
  return (image->high[d] - image->low[d]) / image->size[d];
}

/* The unit direction, by bilinear interpolation. False where there is none. */
static bool direction_at(const tracer *t, const double at[2], double direction[2]) {
  const velocity_image *image = t->image;
  if (!(at[0] >= 0 && at[1] >= 0 && at[0] < image->size[0] - 1 && at[1] < image->size[1] - 1))
    return false;
  double(*corner)[2] = image->velocity + (size_t)at[1] * image->size[0] + (size_t)at[0];
  double(*above)[2] = corner + image->size[0];
  const double s = at[0] - floor(at[0]);
  const double r = at[1] - floor(at[1]);
  for (int d = 0; d < 2; d++)
    direction[d] = (1 - r) * ((1 - s) * corner[0][d] + s * corner[1][d]) +
                   r * ((1 - s) * above[0][d] + s * above[1][d]);
  if (!(hypot(direction[0], direction[1]) > still * t->fastest))
    return false;
  for (int d = 0; d < 2; d++)
    direction[d] /= pixel_size(image, d);
  const double length = hypot(direction[0], direction[1]);
  for (int d = 0; d < 2; d++)
    direction[d] /= length;
  return true;
}

static int *cell_of(const tracer *t, const double at[2]) {
  return &t->owner[(int)at[1] / CELL * t->columns + (int)at[0] / CELL];
}

/* By the midpoint rule. */
static bool advance(const tracer *t, int sign, const double from[2], double to[2]) {
  double direction[2];
  if (!direction_at(t, from, direction))
    return false;
  const double middle[] = {from[0] + sign * step / 2 * direction[0],
                           from[1] + sign * step / 2 * direction[1]};
  if (!direction_at(t, middle, direction))
    return false;
  for (int d = 0; d < 2; d++)
    to[d] = from[d] + sign * step * direction[d];
  return direction_at(t, to, direction);
}

/* From the middle of the path, forwards or backwards. Returns its last place. */
static int follow(tracer *t, int number, int sign, bool *closed) {
  const double *start = t->path[MOST_STEPS];
  int place = MOST_STEPS;
  for (int steps = 0; steps < MOST_STEPS && advance(t, sign, t->path[place], t->path[place + sign]);
       steps++) {
    const double *next = t->path[place + sign];
    int *cell = cell_of(t, next);
    if (*cell != 0 && *cell != number)
      break;
    *cell = number;
    place += sign;
    *closed = steps > 2 * CELL && hypot(next[0] - start[0], next[1] - start[1]) < step * 2;
    if (*closed)
      break;
  }
  return place;
}

static void add_point(const tracer *t, int place, bool with_step, json_t *lines) {
  double values[4];
  for (int d = 0; d < 2; d++) {
    values[d] = t->image->low[d] + (t->path[place][d] + 0.5) * pixel_size(t->image, d);
    values[2 + d] =
        with_step ? (t->path[place + 1][d] - t->path[place][d]) * pixel_size(t->image, d) : 0;
  }
  json_array_append_new(lines, sb_json_array(values, with_step ? 4 : 2));
}

static void trace_from(tracer *t, int cell, json_t *lines, json_t *arrows) {
  const int number = cell + 1;
  const int row = cell / t->columns;
  bool closed = false;
  t->path[MOST_STEPS][0] = (cell % t->columns + 0.5) * CELL;
  t->path[MOST_STEPS][1] = (row + 0.5) * CELL;
  const int last = follow(t, number, 1, &closed);
  const int first = closed ? MOST_STEPS : follow(t, number, -1, &closed);
  if (last - first < FEWEST_STEPS) {
    for (int place = first; place <= last; place++)
      if (*cell_of(t, t->path[place]) == number)
        *cell_of(t, t->path[place]) = 0;
    return;
  }
  for (int place = first; place < last; place += DRAWN_EVERY)
    add_point(t, place, false, lines);
  add_point(t, last, false, lines);
  json_array_append_new(lines, json_array());
  add_point(t, (first + last) / 2, true, arrows);
}

void trace_streamlines(const velocity_image *image, json_t *lines, json_t *arrows) {
  tracer *t = allocated(1, sizeof *t);
  t->image = image;
  t->columns = image->size[0] / CELL + 1;
  t->rows = image->size[1] / CELL + 1;
  t->owner = allocated((size_t)t->columns * t->rows, sizeof *t->owner);
  for (int i = 0; i < image->size[0] * image->size[1]; i++)
    t->fastest = fmax(t->fastest, hypot(image->velocity[i][0], image->velocity[i][1]));
  for (int row = 0; row < t->rows; row += 2)
    for (int column = 0; column < t->columns; column += 2)
      if (t->owner[row * t->columns + column] == 0)
        trace_from(t, row * t->columns + column, lines, arrows);
}
