/* A plane problem for its two figures: the mesh with its patches and boundaries, and the flow. */
#ifndef SB_HARNESS_TASKS_SKETCH_H
#define SB_HARNESS_TASKS_SKETCH_H

#include "harness/tasks/samples.h"

/* The variables of mesh.gp, and with a solution those of flow.gp too. */
sb_status sketch_problem(sb_arena *arena, const sb_discretization *discretization,
                         const double *solution, json_t **variables);

#endif
