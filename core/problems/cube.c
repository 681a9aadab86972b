#include "core/problems/problem.h"

/* u = curl (Ψ, 2Ψ, 3Ψ) with Ψ = eˣ b(x) b(y) b(z) and b(t) = t²(1 − t)².
 * p = sin πx sin πy sin πz − 8/π³. */
static void exact(const sb_problem *problem, const double at[SB_MAX_DIM],
                  sb_exact_solution *solution) {
  (void)problem;
  sb_jet value[SB_MAX_DIM];
  sb_jet slope[SB_MAX_DIM];
  solution->pressure = (sb_jet){.value = 1};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_jet t = sb_jet_coordinate(at, d);
    const double sine = sin(SB_PI * at[d]);
    value[d] = sb_jet_quartic(t, (const double[5]){0, 0, 1, -2, 1});
    slope[d] = sb_jet_quartic(t, (const double[5]){0, 2, -6, 4});
    solution->pressure =
        sb_jet_multiply(solution->pressure,
                        sb_jet_chain(t, sine, SB_PI * cos(SB_PI * at[d]), -SB_PI * SB_PI * sine));
  }
  solution->pressure.value -= 8 / (SB_PI * SB_PI * SB_PI);
  const sb_jet growth = sb_jet_exp(sb_jet_coordinate(at, 0));
  slope[0] = sb_jet_multiply(growth, sb_jet_add(slope[0], value[0]));
  value[0] = sb_jet_multiply(growth, value[0]);
  sb_jet partial[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++)
    partial[d] = sb_jet_multiply(slope[d], sb_jet_multiply(value[(d + 1) % 3], value[(d + 2) % 3]));
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const int next = (d + 1) % 3;
    const int last = (d + 2) % 3;
    solution->velocity[d] = sb_jet_add(sb_jet_affine(1 + last, partial[next], 0),
                                       sb_jet_affine(-1 - next, partial[last], 0));
  }
}

const sb_problem sb_case_cube = {.name = "cube",
                                 .domain = SB_ONE_PATCH(3, .map = {.dim = 3}),
                                 .force = sb_manufactured_force,
                                 .exact = exact};
