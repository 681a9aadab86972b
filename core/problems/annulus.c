/* An eighth of an annulus, 1 < r < 2 and 0 < θ < π/4. The first parameter is radial. */
#include "core/base/simd.h"
#include "core/geometry/nurbs.h"
#include "core/problems/problem.h"

/* u = (∂ψ/∂y, −∂ψ/∂x) with ψ = g², g = wedge · ring, wedge = y(x−y), ring = (r²−1)(r²−4).
 * p = θ − π/8, which is harmonic. Its value is left out here: that is half the cost of a force. */
SB_INLINE void flow(const double at[SB_MAX_DIM], sb_exact_solution *solution) {
  const sb_jet x = sb_jet_coordinate(at, 0);
  const sb_jet y = sb_jet_coordinate(at, 1);
  const sb_jet r2 = sb_jet_add(sb_jet_multiply(x, x), sb_jet_multiply(y, y));
  const sb_jet wedge = sb_jet_multiply(y, sb_jet_add(x, sb_jet_affine(-1, y, 0)));
  const sb_jet ring = sb_jet_quartic(r2, (const double[5]){4, -5, 1});
  const sb_jet g = sb_jet_multiply(wedge, ring);
  const sb_jet radial = sb_jet_multiply(wedge, sb_jet_affine(4, r2, -10)); /* ∇ring = (4r²−10) x */
  const sb_jet g_x = sb_jet_add(sb_jet_multiply(y, ring), sb_jet_multiply(x, radial));
  const sb_jet g_y = sb_jet_add(sb_jet_multiply(sb_jet_add(x, sb_jet_affine(-2, y, 0)), ring),
                                sb_jet_multiply(y, radial));

  solution->velocity[0] = sb_jet_affine(2, sb_jet_multiply(g, g_y), 0);
  solution->velocity[1] = sb_jet_affine(-2, sb_jet_multiply(g, g_x), 0);
  solution->pressure = (sb_jet){.gradient = {-at[1] / r2.value, at[0] / r2.value}};
}

static void exact(const sb_problem *problem, const double at[SB_MAX_DIM],
                  sb_exact_solution *solution) {
  (void)problem;
  flow(at, solution);
  solution->pressure.value = atan2(at[1], at[0]) - SB_PI / 8;
}

static void force(const sb_problem *problem, const double at[SB_MAX_DIM], const sb_fluid *fluid,
                  double f[SB_MAX_DIM]) {
  sb_exact_solution solution;
  (void)problem;
  flow(at, &solution);
  sb_balancing_force(2, &solution, fluid, f);
}

#define COS_PI_8 0.92387953251128675613
#define SIN_PI_8 0.38268343236508977173
#define COS_PI_4 0.70710678118654752440

static const double linear_knots[] = {0, 0, 1, 1};
static const double quadratic_knots[] = {0, 0, 0, 1, 1, 1};
static const double control[][SB_MAX_DIM + 1] = {{1, 0, 0, 1},
                                                 {2, 0, 0, 1},
                                                 {COS_PI_8, SIN_PI_8, 0, COS_PI_8},
                                                 {2 * COS_PI_8, 2 * SIN_PI_8, 0, COS_PI_8},
                                                 {COS_PI_4, COS_PI_4, 0, 1},
                                                 {2 * COS_PI_4, 2 * COS_PI_4, 0, 1}};
static const sb_nurbs patch = {2, {{1, 2, linear_knots}, {2, 3, quadratic_knots}}, control};

/* F = (1 + s)(cos πt/4, sin πt/4) */
static void polar_map(const void *context, const double across[SB_MAX_DIM], const double *along,
                      int count, sb_map_point *points) {
  (void)context;
  const double rate = SB_PI / 4;
  const double radial[2] = {cos(rate * across[1]), sin(rate * across[1])};
  const double angular[2] = {-radial[1], radial[0]};
  for (sb_map_point *point = points; point < points + count; point++)
    for (int i = 0; i < 2; i++) {
      const double r = 1 + along[point - points];
      point->x[i] = r * radial[i];
      point->jacobian[i][0] = radial[i];
      point->jacobian[i][1] = r * rate * angular[i];
      point->hessian[i][0][1] = point->hessian[i][1][0] = rate * angular[i];
      point->hessian[i][1][1] = -r * rate * rate * radial[i];
    }
}

const sb_problem sb_case_annulus = {
    .name = "annulus",
    .domain = SB_ONE_PATCH(2, .map = {2, sb_nurbs_evaluate, &patch, sb_nurbs_evaluate_lanes}),
    .force = force,
    .exact = exact};

const sb_problem sb_case_annulus_polar = {.name = "annulus-polar",
                                          .domain = SB_ONE_PATCH(2, .map = {2, polar_map, NULL}),
                                          .force = force,
                                          .exact = exact};
