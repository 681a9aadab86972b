#include "core/problems/problem.h"

/* u = (∂ψ/∂y, −∂ψ/∂x) with ψ = eˣ x²(x−1)² s² and s = y² − y.
 * p = −424 + 156e + s(−456 + eˣ(a(x) + s b(x))). */
static void exact(const sb_problem *problem, const double at[SB_MAX_DIM],
                  sb_exact_solution *solution) {
  (void)problem;
  const sb_jet x = sb_jet_coordinate(at, 0);
  const sb_jet y = sb_jet_coordinate(at, 1);
  const sb_jet growth = sb_jet_exp(x);
  const sb_jet s = sb_jet_quartic(y, (const double[5]){0, -1, 1});
  const sb_jet bubble = sb_jet_quartic(x, (const double[5]){0, 0, 1, -2, 1});
  const sb_jet a = sb_jet_quartic(x, (const double[5]){456, -456, 228, -72, 12});
  /* b = x(x−1)(x²+3x−2), which is also e⁻ˣ (eˣ bubble)′. */
  const sb_jet b = sb_jet_quartic(x, (const double[5]){0, 2, -5, 2, 1});
  const sb_jet growth_s = sb_jet_multiply(growth, s);
  const sb_jet s_b = sb_jet_multiply(s, b);

  solution->velocity[0] =
      sb_jet_multiply(growth_s, sb_jet_multiply(bubble, sb_jet_affine(4, y, -2)));
  solution->velocity[1] = sb_jet_affine(-1, sb_jet_multiply(growth_s, s_b), 0);
  solution->pressure = sb_jet_add(sb_jet_affine(-456, s, -424 + 156 * exp(1)),
                                  sb_jet_multiply(growth_s, sb_jet_add(a, s_b)));
}

const sb_problem sb_case_square = {.name = "square",
                                   .domain = SB_ONE_PATCH(2, .map = {.dim = 2}),
                                   .force = sb_manufactured_force,
                                   .exact = exact};
