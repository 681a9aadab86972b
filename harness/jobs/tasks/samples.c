#include "harness/jobs/tasks/samples.h"

enum { IMAGE_SIDE = 160, OUTLINE_STEPS = 64 };

typedef struct {
  double low[2], high[2];
} bounds;

void add_line(json_t *lines, const double *values, size_t count) {
  json_array_append_new(lines, sb_json_array(values, count));
}

static bounds trace_outline(const sb_map *map, const window *view, json_t *lines) {
  static const double corners[][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}, {0, 0}};
  bounds box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
  for (int step = 0; step <= 4 * OUTLINE_STEPS; step++) {
    const double *from = corners[step / OUTLINE_STEPS];
    const double *to = corners[step / OUTLINE_STEPS + 1];
    const double share = (double)(step % OUTLINE_STEPS) / OUTLINE_STEPS;
    sb_map_point point;
    double xi[SB_MAX_DIM] = {0};
    for (int d = 0; d < 2; d++)
      xi[d] = view->low[d] + (view->high[d] - view->low[d]) * (from[d] + share * (to[d] - from[d]));
    sb_map_evaluate(map, xi, &point);
    add_line(lines, point.x, 2);
    for (int d = 0; d < 2; d++) {
      box.low[d] = fmin(box.low[d], point.x[d]);
      box.high[d] = fmax(box.high[d], point.x[d]);
    }
  }
  return box;
}

void put_image(sb_evaluator *evaluator, const window *view, const char *prefix, json_t *variables) {
  const sb_map *map = &evaluator->element.discretization->settings.problem->map;
  json_t *outline = kept(json_array());
  json_t *image = kept(json_array());
  const bool solid = map->dim == 3;
  const bounds box = trace_outline(solid ? &(sb_map){.dim = 2} : map, view, outline);
  double pressure_max = 0;
  for (int pixel = 0; pixel < IMAGE_SIDE * IMAGE_SIDE; pixel++) {
    const int index[2] = {pixel % IMAGE_SIDE, pixel / IMAGE_SIDE};
    double line[4] = {0, 0, NAN, NAN};
    for (int d = 0; d < 2; d++)
      line[d] = box.low[d] + (index[d] + 0.5) / IMAGE_SIDE * (box.high[d] - box.low[d]);
    double xi[SB_MAX_DIM] = {line[0], view->depth, line[1]};
    if (solid || sb_map_invert(map, (double[SB_MAX_DIM]){line[0], line[1]}, xi)) {
      const sb_flow flow = sb_flow_at(evaluator, xi);
      line[2] =
          hypot(hypot(flow.velocity.value[0], flow.velocity.value[1]), flow.velocity.value[2]);
      line[3] = flow.pressure;
      pressure_max = fmax(pressure_max, fabs(flow.pressure));
    }
    add_line(image, line, SB_COUNT(line));
  }
  json_object_set(variables, text_of("%simage", prefix), image);
  json_object_set(variables, text_of("%soutline", prefix), outline);
  put_number(variables, text_of("%spressure_max", prefix), pressure_max);
}
