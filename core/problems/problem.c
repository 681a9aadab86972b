#include "core/problems/problem.h"

#include <string.h>

static const struct {
  const char *name;
  const sb_problem *in_c;
} cases[] = {{"cavity", &sb_case_cavity},
             {"square", &sb_case_square},
             {"annulus", &sb_case_annulus},
             {"annulus-polar", &sb_case_annulus_polar},
             {"cavity3d", &sb_case_cavity3d},
             {"cube", &sb_case_cube},
             {"step"},
             {"cylinder"},
             {"bearing"},
             {"channel"},
             {"solcx"},
             {"sinker"},
             {"sinker3d"},
             {"pipe"}};

const char *sb_case_name_at(int position) {
  return position < SB_COUNT(cases) ? cases[position].name : NULL;
}

static int position_of(const char *name) {
  int i = 0;
  while (i < SB_COUNT(cases) && strcmp(cases[i].name, name) != 0)
    i++;
  return i;
}

bool sb_is_case(const char *name) {
  return position_of(name) < SB_COUNT(cases);
}

const sb_problem *sb_case_named(const char *name) {
  const int i = position_of(name);
  return i < SB_COUNT(cases) ? cases[i].in_c : NULL;
}

void sb_manufactured_force(const sb_problem *problem, const double x[SB_MAX_DIM], double nu,
                           double f[SB_MAX_DIM]) {
  sb_exact_solution solution = {0};
  problem->exact(problem, x, &solution);
  sb_balancing_force(problem->domain.dim, &solution, nu, f);
}
