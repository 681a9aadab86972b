/* Evenly spaced streamlines of a plane flow, after Jobard and Lefer. */
#ifndef SB_HARNESS_TASKS_STREAMLINES_H
#define SB_HARNESS_TASKS_STREAMLINES_H

#include "harness/support/rows.h"

/* Velocities at the middles of the pixels of a rectangle. They are NaN outside the domain. */
typedef struct {
  int size[2];
  double low[2], high[2];
  double (*velocity)[2];
} velocity_image;

/* `lines` gets x and y, with an empty line after each streamline. `arrows` gets a point of each,
 * and a short step along the flow. */
void trace_streamlines(const velocity_image *image, json_t *lines, json_t *arrows);

#endif
