/* What a solve's residual says of its solution, where the tolerance alone would mislead. */
#ifndef SB_CORE_SOLVERS_ACCURACY_H
#define SB_CORE_SOLVERS_ACCURACY_H

#include "core/solvers/run.h"

/* Both are relative to ‖b‖, as the residual is. */
typedef struct {
  double velocity_load; /* ‖b − 𝒜 [0; p]‖: what the pressure leaves for the velocity to balance */
  double terms; /* ‖𝒜 (x with random signs)‖: the size of the terms that cancel in 𝒜x */
} sb_solution_scales;

/* Rounding accounts for no relative residual above this. */
#define SB_HIGHEST_FLOOR 1e-8

/* The norm of the stopping test. */
double sb_system_norm(const sb_system *system, const double *v);

/* The terms cost a product, and are 0 unless they are asked for. */
sb_status sb_find_scales(sb_arena *arena, const sb_system *system, const double *solution,
                         bool with_terms, sb_solution_scales *scales);

/* It stopped short of the tolerance, but at a residual small enough to be rounding's. */
bool sb_stopped_at_floor(const sb_report *report);

/* Gives each entry a sign that depends on its place alone; x starts at place `first`. */
void sb_scatter_signs(sb_index n, int64_t first, const double *x, double *y);

/* Takes a floor at the level of rounding for convergence, if the options allow it. Warns of that,
 * and of a velocity that the residual does not resolve. */
void sb_assess(sb_solution_scales scales, const sb_solver_options *options, sb_report *report);

/* The same, with the scales of a system's solution. */
sb_status sb_assess_solution(sb_arena *arena, const sb_system *system, const double *solution,
                             const sb_solver_options *options, sb_report *report);

#endif
