#include "harness/commands/spectrum_figures.h"

#include "plots/figure.h"

/* The rows of one preconditioner that have numbers, by ascending penalty. */
static json_t *series(const record_list *sweep, const char *solver) {
  json_t *sorted = kept(json_array());
  for (size_t i = 1; i < sweep->count; i++) {
    json_t *row = record_json(sweep->at[i], SB_SPECTRUM);
    if (!sb_text_is(row, "solver", solver) || isnan(sb_number(row, "eig_abs_min")) ||
        !(sb_number(row, "cpen") > 0))
      continue;
    size_t place = 0;
    while (place < json_array_size(sorted) &&
           sb_number(json_array_get(sorted, place), "cpen") < sb_number(row, "cpen"))
      place++;
    if (sb_number(json_array_get(sorted, place), "cpen") != sb_number(row, "cpen"))
      json_array_insert(sorted, place, row);
  }
  return sorted;
}

static void add_visible_points(const json_t *row, json_t *points) {
  const double resolution = 1.0 / 250;
  json_t *values = json_object_get(row, "eigenvalues");
  const double range = sb_number(row, "eig_pos_max") - sb_number(row, "eig_neg_min");
  const double count = (double)json_array_size(values);
  double shown[2] = {-INFINITY, -INFINITY};
  FOR_EACH (value, values) {
    const double at[2] = {(double)value_index / count, sb_json_value(value) / range};
    const double next = sb_json_value(json_array_get(values, value_index + 1)) / range;
    if (at[0] - shown[0] < resolution && next - shown[1] < resolution)
      continue;
    json_array_append_new(points, json_pack("[I, O, O]", (json_int_t)value_index + 1, value,
                                            json_object_get(row, "cpen")));
    memcpy(shown, at, sizeof at);
  }
}

/* Of a run of points that would coincide in print, it keeps the first. */
static void add_points_in_plane(const json_t *row, json_t *points) {
  const double resolution = 1.0 / 2000;
  const double near = resolution * (sb_number(row, "eig_abs_max") - sb_number(row, "eig_abs_min"));
  json_t *imaginary = json_object_get(row, "eigenvalues_imag");
  double shown[2] = {-INFINITY, -INFINITY};
  FOR_EACH (value, json_object_get(row, "eigenvalues")) {
    const double at[2] = {sb_json_value(value),
                          sb_json_value(json_array_get(imaginary, value_index))};
    if (hypot(at[0], at[1]) == 0 || hypot(at[0] - shown[0], at[1] - shown[1]) <= near)
      continue;
    json_array_append_new(points,
                          sb_json_array((const double[]){at[0], at[1], sb_number(row, "cpen")}, 3));
    memcpy(shown, at, sizeof at);
  }
}

static bool has_limits(const json_t *row) {
  return !isnan(sb_number(row, "eig_neg_min"));
}

static void add_figure(json_t *figures, const char *name, const char *script, json_t *variables) {
  json_array_append_new(figures, json_pack("[s, s, O]", name, script, variables));
}

static json_t *variables_of(const job *j, json_t *rows) {
  static const char *const columns[] = {"cpen",          "beta0",         "cb",
                                        "eig_neg_min",   "eig_neg_max",   "eig_pos_min",
                                        "eig_pos_max",   "bound_neg_min", "bound_neg_max",
                                        "bound_pos_min", "bound_pos_max", "eig_abs_min",
                                        "eig_abs_max",   "iterations",    "iteration_bound"};
  json_t *table = kept(json_array());
  json_t *spectra = kept(json_array());
  FOR_EACH (row, rows) {
    json_t *line = kept(json_array());
    for (int i = 0; i < SB_COUNT(columns); i++)
      json_array_append_new(line, sb_json_number(sb_number(row, columns[i])));
    json_array_append(table, line);
    (has_limits(row) ? add_visible_points : add_points_in_plane)(row, spectra);
  }
  const json_t *first = json_array_get(rows, 0);
  const json_t *last = json_array_get(rows, json_array_size(rows) - 1);
  const json_t *before = json_array_get(rows, json_array_size(rows) - 2);
  json_t *variables = kept(json_pack("{s:O, s:O}", "sweep", table, "spectra", spectra));
  put_text(variables, "system_name", describe_job(j));
  put_text(variables, "solver", sb_text(first, "solver"));
  put_number(variables, "critical", sb_number(first, "cpen_critical"));
  put_number(variables, "first_cpen", sb_number(first, "cpen"));
  put_number(variables, "last_cpen", sb_number(last, "cpen"));
  put_number(variables, "last_beta0", sb_number(last, "beta0"));
  put_number(variables, "last_order",
             log(sb_number(last, "beta0") / sb_number(before, "beta0")) /
                 log(sb_number(last, "cpen") / sb_number(before, "cpen")));
  put_number(variables, "default_cpen", sb_default_cpen((int)sb_number(first, "degree")));
  return variables;
}

sb_status draw_sweep(const char *directory, const char *suffix, const job *j,
                     const record_list *sweep) {
  json_t *figures = kept(json_array());
  for (size_t i = 0; i < j->solvers.count; i++) {
    /* A recipe is no file name. */
    const char *name = j->solvers.at[i];
    const char *solver = name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-")]
                             ? text_of("recipe%zu", i + 1)
                             : name;
    json_t *rows = series(sweep, name);
    if (!json_array_size(rows))
      continue;
    json_t *variables = variables_of(j, rows);
    const json_t *first = json_array_get(rows, 0);
    if (!json_array_size(figures) && !isnan(sb_number(first, "beta0")))
      add_figure(figures, "beta0", "inf_sup.gp", variables);
    add_figure(figures, text_of("eigenvalues-%s", solver),
               has_limits(first) ? "limits.gp" : "moduli.gp", variables);
    if (json_array_size(json_object_get(variables, "spectra")))
      add_figure(figures, text_of("whole-%s", solver), has_limits(first) ? "whole.gp" : "plane.gp",
                 variables);
    if (!isnan(sb_number(first, "iterations")))
      add_figure(figures, text_of("iterations-%s", solver), "observed.gp", variables);
  }
  json_t *mode = sweep->at[0]->picture;
  if (mode) {
    put_text(mode, "system_name", describe_job(j));
    add_figure(figures, "mode", "mode.gp", mode);
  }
  /* All the data first, so that they are there even if gnuplot is not. */
  for (int drawing = 0; drawing < 2; drawing++)
    FOR_EACH (entry, figures) {
      const sb_figure figure = {
          directory, text_of("%s%s", json_string_value(json_array_get(entry, 0)), suffix),
          json_string_value(json_array_get(entry, 1)), json_array_get(entry, 2)};
      SB_TRY(drawing ? sb_figure_draw(program_arena(), &figure, true)
                     : sb_figure_save(program_arena(), &figure));
    }
  return SB_OK;
}
