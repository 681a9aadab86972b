/* A plane flow for the figures: its speed, pressure, stream function and eddies. */
#include "harness/tasks/tasks.h"

#include "core/fields/stream_function.h"
#include "harness/tasks/samples.h"

enum { GRID_SIDE = 81 };

/* The squares at the cavity's corner that hold the first and the second eddy. */
static const double corner_size = 0.12;
static const double tip_size = 0.007;

typedef struct {
  sb_evaluator evaluator;
  sb_stream_function psi;
  json_t *variables;
} flow_picture;

/* Samples (0, size)² under `key`, and returns the extreme of sign·ψ there, with its place. */
static double sample_grid(flow_picture *f, const char *key, double size, double sign,
                          double best[SB_MAX_DIM]) {
  json_t *lines = kept(json_array());
  const double step = size / (GRID_SIDE - 1);
  double highest = -INFINITY;
  for (int j = 0; j < GRID_SIDE; j++) {
    for (int i = 0; i < GRID_SIDE; i++) {
      const double xi[SB_MAX_DIM] = {i * step, j * step};
      const sb_flow flow = sb_flow_at(&f->evaluator, xi);
      const double line[] = {flow.x[0], flow.x[1], sb_stream_function_at(&f->psi, xi),
                             flow.pressure};
      add_line(lines, line, SB_COUNT(line));
      if (sign * line[2] > highest) {
        highest = sign * line[2];
        memcpy(best, xi, sizeof xi);
      }
    }
    add_line(lines, NULL, 0);
  }
  json_object_set(f->variables, key, lines);
  return sb_stream_function_extreme(&f->psi, sign, step, best);
}

/* An eddy counts if its centre lies inside the square, and the square spans more than an element.
 */
static void put_eddy(flow_picture *f, const char *grid, const char *eddy, double size,
                     double sign) {
  double xi[SB_MAX_DIM] = {0};
  const double psi = sample_grid(f, grid, size, sign, xi);
  const bool found =
      sign * psi > 0 && xi[0] < size && xi[1] < size && size * f->psi.space->axis[0].elements > 1;
  put_number(f->variables, text_of("%s_size", grid), size);
  put_number(f->variables, text_of("%s_psi", eddy), found ? psi : NAN);
  put_number(f->variables, text_of("%s_x", eddy), found ? xi[0] : NAN);
  put_number(f->variables, text_of("%s_y", eddy), found ? xi[1] : NAN);
}

sb_status flow_task(sb_arena *arena, const job *j, sb_record *record) {
  sb_run run;
  flow_picture f = {.variables = record->picture = kept(json_object())};
  double xi[SB_MAX_DIM] = {0};
  SB_TRY(job_run(arena, j, record, &run));
  SB_TRY(sb_evaluator_create(arena, &run.discretization, run.solution, &f.evaluator));
  SB_TRY(
      sb_stream_function_create(arena, &run.discretization.patches->space, run.solution, &f.psi));
  SB_TRY(put_image(&f.evaluator, &(window){.high = {1, 1}}, "", f.variables));
  put_number(f.variables, "psi_max", sample_grid(&f, "grid", 1, 1, xi));
  put_number(f.variables, "psi_min", sample_grid(&f, "grid", 1, -1, xi));
  put_number(f.variables, "psi_min_y", xi[1]);
  if (j->eddies) {
    put_eddy(&f, "corner", "first", corner_size, 1);
    put_eddy(&f, "tip", "second", tip_size, -1);
  }
  return SB_OK;
}
