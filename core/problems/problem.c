#include "core/problems/problem.h"

#include <string.h>

static const sb_problem *const cases[] = {&sb_case_cavity,   &sb_case_square,
                                          &sb_case_annulus,  &sb_case_annulus_polar,
                                          &sb_case_cavity3d, &sb_case_cube};

const sb_problem *sb_case_at(int position) {
  return position < SB_COUNT(cases) ? cases[position] : NULL;
}

const sb_problem *sb_case_named(const char *name) {
  for (int i = 0; i < SB_COUNT(cases); i++)
    if (strcmp(cases[i]->name, name) == 0)
      return cases[i];
  return NULL;
}

void sb_manufactured_force(const sb_problem *problem, const double x[SB_MAX_DIM], double nu,
                           double f[SB_MAX_DIM]) {
  sb_exact_solution solution = {0};
  problem->exact(problem, x, &solution);
  for (int i = 0; i < problem->map.dim; i++)
    f[i] = -nu * solution.velocity[i].laplacian + solution.pressure.gradient[i];
}
