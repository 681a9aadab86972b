#include "core/solvers/accuracy.h"

#include <float.h>

/* The rounding of a row's sum of some hundred terms, in units of ε times their 2-norm. */
static const double rounding_factor = 30;
/* Below this share of the load, a velocity is an afterthought of the stopping test. */
static const double small_share = 1e-3;
static const double notable_error = 1e-8;

bool sb_stopped_at_floor(const sb_report *report) {
  return (report->stop == SB_STAGNATED || report->stop == SB_STALLED) &&
         report->residual < SB_HIGHEST_FLOOR && !*report->diagnosis.text;
}

/* By the top bit of a multiplicative hash, mixed once so that neighbours are unrelated. */
void sb_scatter_signs(sb_index n, int64_t first, const double *x, double *y) {
  const uint64_t golden = 0x9E3779B97F4A7C15U;
  for (sb_index i = 0; i < n; i++) {
    const uint64_t spread = (uint64_t)(first + i) * golden;
    const uint64_t mixed = (spread ^ (spread >> 29U)) * golden;
    y[i] = mixed >> 63U ? -x[i] : x[i];
  }
}

void sb_assess(sb_solution_scales scales, const sb_solver_options *options, sb_report *report) {
  if (options->accepts_floor && sb_stopped_at_floor(report) &&
      report->residual <= rounding_factor * DBL_EPSILON * scales.terms) {
    report->stop = SB_CONVERGED;
    sb_warn(&report->warnings,
            "rounding stops the residual at %.1e, above the default tolerance of %g",
            report->residual, options->tolerance);
  }
  if (report->stop != SB_CONVERGED || report->iterations == 0)
    return;
  const double unresolved = fmax(report->residual, DBL_EPSILON) / scales.velocity_load;
  if (scales.velocity_load < small_share && unresolved > notable_error)
    sb_warn(&report->warnings,
            "the pressure balances all but %.0e of the load, so against the velocity's own load "
            "the residual is %.0e, and its error may be larger: take the constant or hydrostatic "
            "part out of the tractions and the force",
            scales.velocity_load, fmin(unresolved, 1));
}

double sb_system_norm(const sb_system *system, const double *v) {
  return hypot(sb_norm(system->n_u, v),
               system->discretization->typical_nu * sb_norm(system->n_p, v + system->n_u));
}

sb_status sb_find_scales(sb_arena *arena, const sb_system *system, const double *solution,
                         bool with_terms, sb_solution_scales *scales) {
  const double load = sb_system_norm(system, system->rhs);
  sb_arena *scratch = NULL;
  double *product = NULL;
  *scales = (sb_solution_scales){0};
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, product, system->saddle.rows);
  SB_TRY(sb_apply(&system->bt, solution + system->n_u, product));
  sb_axpby(system->saddle.rows, 1, system->rhs, -1, product);
  scales->velocity_load = sb_system_norm(system, product) / load;
  if (with_terms) {
    double *scattered = NULL;
    SB_ALLOC(scratch, scattered, system->saddle.rows);
    sb_scatter_signs(system->saddle.rows, 0, solution, scattered);
    SB_TRY(sb_apply(&system->saddle, scattered, product));
    scales->terms = sb_system_norm(system, product) / load;
  }
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_assess_solution(sb_arena *arena, const sb_system *system, const double *solution,
                             const sb_solver_options *options, sb_report *report) {
  sb_solution_scales scales;
  SB_TRY(sb_find_scales(arena, system, solution, sb_stopped_at_floor(report), &scales));
  sb_assess(scales, options, report);
  return SB_OK;
}
