/* A Stokes problem: a domain and its data. The callbacks run on several threads at once. */
#ifndef SB_CORE_PROBLEMS_PROBLEM_H
#define SB_CORE_PROBLEMS_PROBLEM_H

#include "core/base/status.h"
#include "core/geometry/map.h"
#include "core/problems/jet.h"

typedef struct {
  sb_jet velocity[SB_MAX_DIM], pressure;
  double reach; /* given: how far from the point a gradient by differences may look */
} sb_exact_solution;

typedef struct sb_problem sb_problem;
struct sb_problem {
  const char *name, *summary;
  sb_map map;
  /* Each may be NULL: no force, no slip, no known solution. Results arrive zeroed. */
  void (*force)(const sb_problem *problem, const double x[SB_MAX_DIM], double nu,
                double f[SB_MAX_DIM]);
  /* Side 2d is ξ_d = 0 and side 2d + 1 is ξ_d = 1. */
  void (*wall_velocity)(const sb_problem *problem, int side, const double x[SB_MAX_DIM],
                        double g[SB_MAX_DIM]);
  /* What is not known is NaN. */
  void (*exact)(const sb_problem *problem, const double x[SB_MAX_DIM], sb_exact_solution *solution);
  /* A user's data, which a Gauss rule cannot be trusted with, come with a survey (see flux.h). */
  double wall_speed;                /* typical; 0 without a survey */
  double side_flux[2 * SB_MAX_DIM]; /* outwards */
  double gross_flux;                /* ∫ |g·n| */
  bool force_may_be_rough;
  sb_warnings warnings;
  bool flows_through_walls;   /* the wall velocity has a normal part */
  bool pressure_has_any_mean; /* the exact pressure, that is; otherwise its mean is 0 */
};

/* The `force` of a manufactured solution: f = −νΔu + ∇p. */
void sb_manufactured_force(const sb_problem *problem, const double x[SB_MAX_DIM], double nu,
                           double f[SB_MAX_DIM]);

extern const sb_problem sb_case_cavity, sb_case_square, sb_case_annulus, sb_case_annulus_polar,
    sb_case_cavity3d, sb_case_cube;

/* The built-in cases in turn, then NULL. */
const sb_problem *sb_case_at(int position);

/* NULL if there is none of that name. */
const sb_problem *sb_case_named(const char *name);

#endif
