#include "core/input/user_problem.h"

#include "core/geometry/seams.h"
#include "core/problems/flux.h"

enum { SAMPLES = 12 };

static const sb_user_problem *user_of(const sb_problem *problem) {
  return (const sb_user_problem *)problem;
}

static void evaluate(const sb_section *section, const double x[SB_MAX_DIM], double nu,
                     double values[SB_MAX_DIM]) {
  for (int i = 0; i < SB_MAX_DIM; i++)
    values[i] = sb_expression_value(section->component[i], x, nu);
}

static void force(const sb_problem *problem, const double x[SB_MAX_DIM], double nu,
                  double f[SB_MAX_DIM]) {
  evaluate(&user_of(problem)->force, x, nu, f);
}

static const sb_section *section_of(const sb_user_problem *user, int side) {
  return user->sides[side].heading ? &user->sides[side] : &user->boundary;
}

static void wall_velocity(const sb_problem *problem, int side, const double x[SB_MAX_DIM],
                          double g[SB_MAX_DIM]) {
  evaluate(section_of(user_of(problem), side), x, user_of(problem)->nu, g);
}

/* Central differences of order six, within `reach` of x. */
static double derivative(const sb_expression *expression, const double x[SB_MAX_DIM], double nu,
                         int d, double reach) {
  static const double weights[] = {45.0 / 60, -9.0 / 60, 1.0 / 60};
  const double step = (x[d] + reach / SB_COUNT(weights)) - x[d];
  double sum = 0;
  for (int i = 0; i < SB_COUNT(weights); i++) {
    double at[SB_MAX_DIM] = {x[0], x[1], x[2]};
    at[d] = x[d] + (i + 1) * step;
    const double ahead = sb_expression_value(expression, at, nu);
    at[d] = x[d] - (i + 1) * step;
    sum += weights[i] * (ahead - sb_expression_value(expression, at, nu));
  }
  return sum / step;
}

static void exact(const sb_problem *problem, const double x[SB_MAX_DIM],
                  sb_exact_solution *solution) {
  const sb_user_problem *user = user_of(problem);
  sb_expression *const *given = user->exact.component;
  const bool has_velocity = given[0] || given[1] || given[2];
  solution->pressure.value =
      given[SB_PRESSURE_KEY] ? sb_expression_value(given[SB_PRESSURE_KEY], x, user->nu) : NAN;
  for (int i = 0; i < problem->map.dim; i++) {
    solution->velocity[i].value = has_velocity ? sb_expression_value(given[i], x, user->nu) : NAN;
    for (int d = 0; d < problem->map.dim && solution->reach > 0; d++)
      solution->velocity[i].gradient[d] =
          has_velocity ? derivative(given[i], x, user->nu, d, solution->reach) : NAN;
  }
}

/* `side` is negative for the interior. */
static sb_status check_finite(const sb_user_problem *user, const sb_section *section, int side) {
  const sb_map *map = &user->problem.map;
  SB_ASSUME(map->dim <= SB_MAX_DIM);

  for (int sample = 0; sample < SAMPLES * SAMPLES * (map->dim == 3 ? SAMPLES : 1); sample++) {
    const int index[SB_MAX_DIM] = {sample % SAMPLES, sample / SAMPLES % SAMPLES,
                                   sample / SAMPLES / SAMPLES};
    double xi[SB_MAX_DIM] = {0};
    sb_map_point point;
    for (int d = 0; d < map->dim; d++)
      xi[d] = side >= 0 && d == side / 2 ? side % 2 : (index[d] + 0.4 + 0.07 * d) / SAMPLES;
    sb_map_evaluate(map, xi, &point);
    for (int i = 0; i <= SB_PRESSURE_KEY; i++)
      if (!isfinite(sb_expression_value(section->component[i], point.x, user->nu)))
        return SB_FAIL_AT(&user->source, section->line[i],
                          "the expression is not finite at (%.4g, %.4g, %.4g)", point.x[0],
                          point.x[1], point.x[2]);
  }
  return SB_OK;
}

static bool has_any(const sb_section *section) {
  return section->component[0] || section->component[1] || section->component[2] ||
         section->component[SB_PRESSURE_KEY];
}

/* A side that has a section of its own is meant as a wall. */
static sb_status warn_of_seams(sb_arena *arena, sb_user_problem *user) {
  int partner[2 * SB_MAX_DIM];
  SB_TRY(sb_map_find_seams(arena, &user->problem.map, partner));
  for (int side = 0; side < 2 * user->problem.map.dim; side++) {
    const int other = partner[side];
    if (other >= 0 && (side <= other || partner[other] != side) && !user->sides[side].heading &&
        !user->sides[other].heading)
      sb_warn(&user->problem.warnings,
              "sides %d and %d touch, as at the seam of a closed ring, but sides cannot be joined: "
              "the flow meets a wall there. Add [boundary.%d] if that is meant",
              side + 1, other + 1, side + 1);
  }
  return SB_OK;
}

static bool is_zero(const sb_section *section) {
  return sb_expression_is_zero(section->component[0]) &&
         sb_expression_is_zero(section->component[1]) &&
         sb_expression_is_zero(section->component[2]);
}

sb_status sb_user_problem_finish(sb_arena *arena, sb_user_problem *user) {
  sb_problem *problem = &user->problem;
  int boundary_line = 0;
  SB_TRY(check_finite(user, &user->force, -1));
  SB_TRY(check_finite(user, &user->exact, -1));
  problem->force = has_any(&user->force) ? force : NULL;
  problem->force_may_be_rough = problem->force != NULL;
  problem->exact = has_any(&user->exact) ? exact : NULL;
  problem->pressure_has_any_mean = user->exact.component[SB_PRESSURE_KEY] != NULL;
  for (int side = 2 * problem->map.dim - 1; side >= 0; side--) {
    SB_TRY(check_finite(user, section_of(user, side), side));
    if (!is_zero(section_of(user, side))) {
      problem->wall_velocity = wall_velocity;
      boundary_line = section_of(user, side)->heading - 1;
    }
  }
  if (problem->wall_velocity && sb_survey_flux(problem) != SB_OK)
    return SB_FAIL_AT(&user->source, boundary_line, "%s", sb_error_message());
  return warn_of_seams(arena, user);
}
