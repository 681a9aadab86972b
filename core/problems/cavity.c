#include "core/problems/problem.h"

/* The lid is the far side of the last direction. */
static void lid_velocity(const sb_problem *problem, int side, const double x[SB_MAX_DIM],
                         double g[SB_MAX_DIM]) {
  (void)x;
  g[0] = side == 2 * problem->map.dim - 1;
}

const sb_problem sb_case_cavity = {.name = "cavity",
                                   .summary = "lid-driven cavity on the unit square",
                                   .map = {.dim = 2},
                                   .wall_velocity = lid_velocity};

const sb_problem sb_case_cavity3d = {.name = "cavity3d",
                                     .summary = "lid-driven cavity on the unit cube",
                                     .map = {.dim = 3},
                                     .wall_velocity = lid_velocity};
