#include "core/problems/problem.h"

#include <ctype.h>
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
             {"pipe"},
             {"dfg"},
             {"kovasznay"},
             {"blankenbach"},
             {"heated"}};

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

/* Levenshtein's, a row of the table at a time. */
static size_t edit_distance(const char *typed, const char *known) {
  enum { LONGEST_NAME = 31 };
  const size_t length = strnlen(known, LONGEST_NAME);
  size_t row[LONGEST_NAME + 1];
  for (size_t j = 0; j <= length; j++)
    row[j] = j;
  for (; *typed; typed++) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= length; j++) {
      const size_t replaced = diagonal + (tolower((unsigned char)*typed) != known[j - 1]);
      diagonal = row[j];
      row[j] = SB_MIN(replaced, SB_MIN(row[j], row[j - 1]) + 1);
    }
  }
  return row[length];
}

const char *sb_nearest_case(const char *name) {
  const char *nearest = cases[0].name;
  for (int i = 1; i < SB_COUNT(cases); i++)
    if (edit_distance(name, cases[i].name) < edit_distance(name, nearest))
      nearest = cases[i].name;
  return nearest;
}

const sb_problem *sb_case_named(const char *name) {
  const int i = position_of(name);
  return i < SB_COUNT(cases) ? cases[i].in_c : NULL;
}

void sb_manufactured_force(const sb_problem *problem, const double x[SB_MAX_DIM],
                           const sb_fluid *fluid, double f[SB_MAX_DIM]) {
  sb_exact_solution solution = {0};
  problem->exact(problem, x, &solution);
  sb_balancing_force(problem->domain.dim, &solution, fluid, f);
}
