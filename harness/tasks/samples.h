/* A solution sampled for pictures. In 3D the samples lie in the middle plane of the second
 * direction, by their first and last parameter. */
#ifndef SB_HARNESS_TASKS_SAMPLES_H
#define SB_HARNESS_TASKS_SAMPLES_H

#include "core/fields/evaluate.h"
#include "harness/support.h"

/* Adds `image` (x, y, |u|, p on a Cartesian grid, NaN outside the domain), `outline` (x, y) and
 * `pressure_max`. */
void put_image(sb_evaluator *evaluator, json_t *record);

void add_line(json_t *lines, const double *values, size_t count);

#endif
