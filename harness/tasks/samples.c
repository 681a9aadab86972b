#include "harness/tasks/samples.h"

#include "core/linalg/vector.h"
#include "harness/tasks/streamlines.h"

enum { IMAGE_SIDE = 160, OUTLINE_STEPS = 64, CELLS = 16 };
enum { SPEED = 2, PRESSURE, VELOCITY, TEMPERATURE = VELOCITY + 2, COLUMNS };

typedef struct {
  double low[2], high[2];
} bounds;

void add_line(json_t *lines, const double *values, size_t count) {
  json_array_append_new(lines, sb_json_array(values, count));
}

static const bounds nothing = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

/* The point at some shares of the window, which widens the box. In 3D it stays in the parameters.
 */
static void visit(const sb_map *map, const window *view, const double share[2],
                  double xi[SB_MAX_DIM], double x[2], bounds *box) {
  sb_map_point point;
  for (int d = 0; d < 2; d++)
    xi[d] = view->low[d] + (view->high[d] - view->low[d]) * share[d];
  xi[2] = 0;
  sb_map_evaluate(map->dim == 3 ? &(sb_map){.dim = 2} : map, xi, &point);
  for (int d = 0; d < 2; d++) {
    x[d] = point.x[d];
    box->low[d] = fmin(box->low[d], x[d]);
    box->high[d] = fmax(box->high[d], x[d]);
  }
}

static void trace_outline(const sb_map *map, const window *view, json_t *lines, bounds *box) {
  static const double corners[][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}, {0, 0}};
  if (json_array_size(lines))
    add_line(lines, NULL, 0);
  for (int step = 0; step <= 4 * OUTLINE_STEPS; step++) {
    const double *from = corners[step / OUTLINE_STEPS];
    const double *to = corners[step / OUTLINE_STEPS + 1];
    const double t = (double)(step % OUTLINE_STEPS) / OUTLINE_STEPS;
    double xi[SB_MAX_DIM];
    double x[2];
    visit(map, view,
          (const double[]){from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])}, xi, x,
          box);
    add_line(lines, x, 2);
  }
}

typedef struct {
  bounds box;
  int size[2];
  double (*pixels)[COLUMNS];
  bool *inside;
} image;

static int pixel_at(const image *picture, int d, double x) {
  const double place =
      (x - picture->box.low[d]) / (picture->box.high[d] - picture->box.low[d]) * picture->size[d];
  return (int)fmin(fmax(place, 0), picture->size[d] - 1);
}

static void place_pixel(const image *picture, int number) {
  const bounds *box = &picture->box;
  const int index[2] = {number % picture->size[0], number / picture->size[0]};
  for (int d = 0; d < 2; d++)
    picture->pixels[number][d] =
        box->low[d] + (index[d] + 0.5) / picture->size[d] * (box->high[d] - box->low[d]);
}

/* The pixels around one cell of a patch are looked for from its middle. */
static void paint_cell(sb_evaluator *evaluator, const window *view, int patch, int cell,
                       const image *picture) {
  const sb_map *map = &sb_domain_of(evaluator->discretization)->shapes[patch].map;
  const int row = cell / CELLS;
  bounds box = nothing;
  double middle[SB_MAX_DIM];
  double x[2];
  for (int i = 0; i <= 9; i++) {
    const int place = i < 9 ? i : 4; /* of three by three, and the middle last */
    const int up = place / 3;
    visit(map, view,
          (const double[]){(cell % CELLS + place % 3 / 2.0) / CELLS, (row + up / 2.0) / CELLS},
          middle, x, &box);
  }
  for (int j = pixel_at(picture, 1, box.low[1]); j <= pixel_at(picture, 1, box.high[1]); j++)
    for (int i = pixel_at(picture, 0, box.low[0]); i <= pixel_at(picture, 0, box.high[0]); i++) {
      double *pixel = picture->pixels[j * picture->size[0] + i];
      double xi[SB_MAX_DIM] = {pixel[0], view->depth, pixel[1]};
      if (map->dim == 2)
        memcpy(xi, middle, sizeof xi);
      if (picture->inside[j * picture->size[0] + i] ||
          (map->dim == 2 && !sb_map_invert_from(map, (double[SB_MAX_DIM]){pixel[0], pixel[1]}, xi)))
        continue;
      picture->inside[j * picture->size[0] + i] = true;
      if (!sb_evaluator_find(evaluator, patch, xi))
        continue;
      const sb_flow flow = sb_flow_at(evaluator, xi);
      pixel[SPEED] = sb_distance(flow.velocity.value, (const double[SB_MAX_DIM]){0});
      pixel[PRESSURE] = flow.pressure;
      pixel[TEMPERATURE] = flow.temperature;
      memcpy(pixel + VELOCITY, flow.velocity.value, 2 * sizeof *pixel);
    }
}

/* A singular corner would take all the colours, so then the range leaves out a hundredth at each
 * end. */
static void put_range(const image *picture, int column, const char *name, json_t *variables) {
  const int pixels = picture->size[0] * picture->size[1];
  double *values = allocated((size_t)pixels, sizeof *values);
  size_t count = 0;
  for (int i = 0; i < pixels; i++)
    if (isfinite(picture->pixels[i][column]))
      values[count++] = picture->pixels[i][column];
  count = SB_MAX(count, 1);
  sb_sort(count, values);
  const size_t outliers = count / 100;
  const bool clipped =
      values[count - 1] - values[0] > 3 * (values[count - 1 - outliers] - values[outliers]);
  const size_t skipped = clipped ? outliers : 0;
  put_number(variables, text_of("%s_low", name), values[skipped]);
  put_number(variables, text_of("%s_high", name), values[count - 1 - skipped]);
  put_text(variables, text_of("%s_note", name),
           clipped ? text_of(", which runs from %.3g to %.3g", values[0], values[count - 1]) : "");
}

static void put_streamlines(const image *picture, json_t *variables) {
  const bounds box = picture->box;
  const int pixels = picture->size[0] * picture->size[1];
  velocity_image flow = {
      {picture->size[0], picture->size[1]}, {box.low[0], box.low[1]}, {box.high[0], box.high[1]}};
  json_t *lines = kept(json_array());
  json_t *arrows = kept(json_array());
  flow.velocity = allocated((size_t)pixels, sizeof *flow.velocity);
  for (int i = 0; i < pixels; i++)
    memcpy(flow.velocity[i], picture->pixels[i] + VELOCITY, sizeof flow.velocity[i]);
  trace_streamlines(&flow, lines, arrows);
  json_object_set(variables, "streamlines", lines);
  json_object_set(variables, "arrows", arrows);
  put_number(variables, "streamline_count", (double)json_array_size(arrows));
}

sb_status put_image(sb_evaluator *evaluator, const window *view, const char *prefix,
                    json_t *variables) {
  const sb_discretization *d = sb_outline_of(evaluator->discretization);
  const int first = SB_MAX(view->patch, 0);
  const int end = view->patch == EVERY_PATCH ? d->patch_count : first + 1;
  json_t *outline = kept(json_array());
  json_t *lines = kept(json_array());
  const bool heated = sb_has_temperature(evaluator->discretization->patches);
  image picture = {.box = nothing};
  double pressure_max = 0;
  for (int p = first; p < end; p++)
    trace_outline(&d->patches[p].shape->map, view, outline, &picture.box);
  const bounds box = picture.box;
  const double wide =
      fmin(fmax(sqrt((box.high[0] - box.low[0]) / (box.high[1] - box.low[1])), 0.4), 2.5);
  picture.size[0] = (int)lround(IMAGE_SIDE * wide);
  picture.size[1] = (int)lround(IMAGE_SIDE / wide);
  const int count = picture.size[0] * picture.size[1];
  picture.pixels = allocated((size_t)count, sizeof *picture.pixels);
  picture.inside = allocated((size_t)count, sizeof *picture.inside);
  for (int i = 0; i < count; i++)
    place_pixel(&picture, i);
  for (int p = first; p < end; p++)
    for (int cell = 0; cell < CELLS * CELLS; cell++)
      paint_cell(evaluator, view, p, cell, &picture);
  SB_TRY(sb_reduce(d->team, SB_SUM, (size_t)count * COLUMNS, *picture.pixels));
  for (int i = 0; i < count; i++) {
    place_pixel(&picture, i);
    for (int c = SPEED; c < COLUMNS; c++)
      picture.pixels[i][c] = picture.inside[i] ? picture.pixels[i][c] : NAN;
    add_line(lines, picture.pixels[i], heated ? COLUMNS : TEMPERATURE);
    pressure_max = fmax(pressure_max, fabs(picture.pixels[i][PRESSURE]));
  }
  json_object_set(variables, text_of("%simage", prefix), lines);
  json_object_set(variables, text_of("%soutline", prefix), outline);
  put_number(variables, text_of("%spressure_max", prefix), pressure_max);
  if (view->with_streamlines) {
    put_streamlines(&picture, variables);
    put_range(&picture, PRESSURE, "pressure", variables);
  }
  if (view->with_streamlines && heated)
    put_range(&picture, TEMPERATURE, "temperature", variables);
  return SB_OK;
}
