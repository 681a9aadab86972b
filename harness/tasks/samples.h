/* A solution sampled for pictures. */
#ifndef SB_HARNESS_TASKS_SAMPLES_H
#define SB_HARNESS_TASKS_SAMPLES_H

#include "core/fields/evaluate.h"
#include "harness/support/rows.h"

/* A rectangle of the first and the last parameter. In 3D `depth` is the second, and the picture is
 * in those parameters. */
typedef struct {
  double low[2], high[2], depth;
  int patch;
  bool with_streamlines; /* and the ranges of the pressure and the temperature */
} window;

enum { EVERY_PATCH = -1 };

/* Adds `image` (x, y, |u|, p, u_x, u_y and any temperature on a Cartesian grid, NaN outside the
 * domain), `outline` (x, y) and `pressure_max`, each after `prefix`. */
sb_status put_image(sb_evaluator *evaluator, const window *view, const char *prefix,
                    json_t *variables);

void add_line(json_t *lines, const double *values, size_t count);

#endif
