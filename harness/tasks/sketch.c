#include "harness/tasks/sketch.h"

enum {
  STEPS = 24,
  NET_MESHES = 8,
  MOST_LINES = 4000,
  LINES_ACROSS = 64,
  LABELLED_PATCHES = 200,
  MOST_GROUPS = 16
};

/* Through a point, along one direction. */
static void add_curve(const sb_map *map, const double through[SB_MAX_DIM], int along,
                      json_t *lines) {
  const int steps = sb_map_is_affine(map) ? 1 : STEPS * SB_MIN(map->breaks[along].count + 1, 8);
  for (int step = 0; step <= steps; step++) {
    double xi[SB_MAX_DIM] = {through[0], through[1], through[2]};
    sb_map_point point;
    xi[along] = (double)step / steps;
    sb_map_evaluate(map, xi, &point);
    add_line(lines, point.x, (size_t)map->dim);
  }
  add_line(lines, NULL, 0);
}

/* In 2D, the line on which one parameter is constant. */
static void add_mesh_line(const sb_map *map, int d, double at, json_t *lines) {
  double xi[SB_MAX_DIM] = {0};
  xi[d] = at;
  add_curve(map, xi, 1 - d, lines);
}

/* A side of a solid is a net, or just its edges, through which the others show. */
static void add_side(const sb_map *map, int side, bool as_net, json_t *lines) {
  const int meshes = as_net ? NET_MESHES : 1;
  if (map->dim == 2) {
    add_mesh_line(map, side / 2, side % 2, lines);
    return;
  }
  for (int i = 0; i < 2; i++)
    for (int line = 0; line <= meshes; line++) {
      double xi[SB_MAX_DIM] = {0};
      xi[side / 2] = side % 2;
      xi[sb_side_direction(side, i)] = (double)line / meshes;
      add_curve(map, xi, sb_side_direction(side, 1 - i), lines);
    }
}

static void add_label(const sb_map *map, double u, double v, int number, json_t *lines) {
  sb_map_point point;
  sb_map_evaluate(map, (const double[SB_MAX_DIM]){u, v}, &point);
  add_line(lines, (const double[]){point.x[0], point.x[1], number}, 3);
}

/* "inlet: wall, with a velocity" */
static const char *describe_side(const sb_side *side) {
  const char *data = !side->has_data         ? ""
                     : side->kind == SB_WALL ? ", with a velocity"
                                             : ", with a traction";
  char *text =
      text_of("%s%s%s%s%s%s", side->name ? side->name : "", side->name ? ": " : "",
              sb_side_kind_name(side->kind), data,
              side->has_temperature ? ", at a temperature" : "", side->on_body ? ", the body" : "");
  for (char *c = strchr(text, '|'); c; c = strchr(c, '|'))
    *c = '/';
  return text;
}

/* The sides in groups with one description each, as data sets of one file. */
static void put_sides(const sb_domain *domain, json_t *variables) {
  json_t *groups = kept(json_object());
  json_t *numbers = kept(json_array());
  json_t *lines = kept(json_array());
  for (const sb_shape *shape = domain->shapes; shape < domain->shapes + domain->count; shape++)
    for (int s = 0; s < 2 * domain->dim; s++) {
      sb_side side = shape->sides[s];
      if (domain->dim == 3 && side.kind == SB_JOINED)
        continue;
      if (json_object_size(groups) >= MOST_GROUPS && !json_object_get(groups, describe_side(&side)))
        side.name = NULL;
      const char *title = describe_side(&side);
      if (!json_object_get(groups, title))
        json_object_set_new_nocheck(groups, title, json_array());
      add_side(&shape->map, s, !same_text(title, "wall"), json_object_get(groups, title));
      const int number = domain->count == 1 ? s + 1 : side.boundary;
      if (domain->dim == 2 && number && side.kind != SB_JOINED && domain->count <= LABELLED_PATCHES)
        add_label(&shape->map, s / 2 ? 0.5 : s % 2, s / 2 ? s % 2 : 0.5, number, numbers);
    }
  const char *titles = "";
  const char *title = NULL;
  json_t *curves = NULL;
  json_object_foreach (groups, title, curves) {
    titles = text_of("%s%s|", titles, title);
    json_array_extend(lines, curves);
    add_line(lines, NULL, 0);
  }
  put_text(variables, "titles", titles);
  put_number(variables, "groups", (double)json_object_size(groups));
  put_number(variables, "numbered_sides", (double)json_array_size(numbers));
  json_object_set(variables, "sides", lines);
  json_object_set(variables, "side_numbers", numbers);
}

sb_status sketch_problem(sb_arena *arena, const sb_discretization *discretization,
                         const double *solution, json_t **variables) {
  const sb_discretization *whole = sb_outline_of(discretization);
  const sb_index most = SB_MAX(SB_MIN(MOST_LINES / whole->patch_count / 2, LINES_ACROSS), 1);
  json_t *lines = kept(json_array());
  json_t *labels = kept(json_array());
  sb_index every = 1;
  *variables = kept(json_object());
  put_sides(sb_domain_of(discretization), *variables);
  if (whole->dim == 3)
    return SB_OK;
  for (int p = 0; p < whole->patch_count; p++)
    for (int d = 0; d < 2; d++)
      every = SB_MAX(every, (whole->patches[p].space.axis[d].elements + most - 1) / most);
  for (int p = 0; p < whole->patch_count; p++) {
    const sb_patch *patch = &whole->patches[p];
    for (int d = 0; d < 2; d++)
      for (sb_index e = 0; e < patch->space.axis[d].elements; e += every)
        add_mesh_line(&patch->shape->map, d, sb_axis_breakpoint(&patch->space.axis[d], e), lines);
    add_label(&patch->shape->map, 0.5, 0.5, patch->shape->label, labels);
  }
  json_object_set(*variables, "mesh_lines", lines);
  json_object_set(*variables, "patch_numbers", labels);
  put_number(*variables, "numbered_patches",
             whole->patch_count <= LABELLED_PATCHES ? whole->patch_count : 0);
  put_number(*variables, "thinning", every);
  if (solution) {
    sb_evaluator evaluator;
    SB_TRY(sb_evaluator_create(arena, discretization, solution, &evaluator));
    SB_TRY(put_image(&evaluator,
                     &(window){.high = {1, 1}, .patch = EVERY_PATCH, .with_streamlines = true}, "",
                     *variables));
  }
  return SB_OK;
}
