/* A problem whose data are a user's expressions. */
#ifndef SB_CORE_INPUT_USER_PROBLEM_H
#define SB_CORE_INPUT_USER_PROBLEM_H

#include "core/input/expression.h"
#include "core/input/source.h"
#include "core/problems/problem.h"

enum { SB_PRESSURE_KEY = SB_MAX_DIM };

/* One section of the file: x, y, z and, for the exact solution, p. A missing one is NULL. */
typedef struct {
  int heading; /* its line, counted from 1; 0 if the file has no such section */
  sb_expression *component[SB_MAX_DIM + 1];
  int line[SB_MAX_DIM + 1];
} sb_section;

typedef struct {
  sb_problem problem; /* first, so that its callbacks can find the rest */
  sb_source source;
  sb_section force, boundary, sides[2 * SB_MAX_DIM], exact;
  double nu;
} sb_user_problem;

/* Sets the callbacks, once the map and the sections are there. Refuses data that are not finite on
 * a sample of the domain, or that have a net flux. */
sb_status sb_user_problem_finish(sb_arena *arena, sb_user_problem *user);

#endif
