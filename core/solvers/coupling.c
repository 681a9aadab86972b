#include "core/solvers/coupling.h"

#include "core/coercivity/coercivity.h"
#include "core/krylov/anderson.h"
#include "core/solvers/heat_solver.h"
#include "core/transport/heat_balance.h"
#include "core/transport/heat_checks.h"
#include "core/transport/wind.h"

enum {
  /* Mixing converges only from near a solution, and would also to an unstable one, such as pure
     conduction. */
  LEAST_DAMPED_TURNS = 4,
  MOST_DAMPED_TURNS = 15,
  MIXING_DEPTH = 40,
  MOST_TURNS = 400,
  MOST_STAGES = 12,
  PATIENCE = 25, /* turns without a gain */
  FLOOR_PATIENCE = 12
};

static const double most_damping = 0.7;
static const double least_damping = 0.02;
static const double near_share = 0.1; /* of the longest step */
static const double first_ratio = 4, least_ratio = 1.15;
static const double stage_tolerance = 1e-4;
static const double stage_damping = 0.3;
static const double inner_gain = 1e-4; /* of each solve within a turn */
static const double final_margin = 0.3;

typedef struct {
  const sb_flow_solver *flow;
  sb_temperature_space space;
  sb_heat_solver solver;
  sb_anderson *mixing; /* NULL if the temperature is passive */
  double *temperature, *residual, *step, *last_step;
  double *reached, reached_force; /* of a continuation */
  bool fell_short;
  double damping, longest_step;
  bool is_near;
  double load;     /* the norm of the residual of the sides' values alone */
  double relative; /* the norm of the residual over that */
  double *history;
  int turns;
} coupling;

static double free_norm(const sb_temperature_space *space, const double *residual) {
  double sum = 0;
  for (sb_index node = 0; node < space->nodes.count; node++)
    if (space->unknown[node] >= 0)
      sum += residual[node] * residual[node];
  return sqrt(sum);
}

static sb_status measure_heat(coupling *c) {
  SB_TRY(sb_heat_residual(&c->space, c->space.fixed, c->residual));
  c->load = free_norm(&c->space, c->residual);
  if (c->load == 0) { /* those values solve the equation as they are */
    const bool moves =
        sb_axpby_norm(c->space.nodes.count, 1, c->space.fixed, -1, c->temperature) > 0;
    sb_copy(c->space.nodes.count, c->space.fixed, c->temperature);
    c->relative = moves;
    return SB_OK;
  }
  SB_TRY(sb_heat_residual(&c->space, c->temperature, c->residual));
  c->relative = free_norm(&c->space, c->residual) / c->load;
  return SB_OK;
}

static sb_status solve_heat(coupling *c, double tolerance) {
  SB_TRY(sb_find_heat_step(&c->solver, c->residual, tolerance, c->step));
  sb_axpby(c->space.nodes.count, 1, c->step, 1, c->temperature);
  return SB_OK;
}

/* By Aitken's rule: the damping that would have left the least of the step before, to first order.
 * A step that grows is one away from an unstable state, and is not held back. */
static void adapt_damping(coupling *c) {
  const sb_index n = c->space.nodes.count;
  const double before = sb_dot(n, c->last_step, c->last_step);
  const double both = sb_dot(n, c->last_step, c->step);
  const double change = before - 2 * both + sb_dot(n, c->step, c->step);
  const double best = c->damping * (before - both) / change;
  c->damping =
      best > 0 ? fmin(fmax(best, least_damping), most_damping) : fmin(2 * c->damping, most_damping);
}

static sb_status mix_heat(coupling *c) {
  const sb_index n = c->space.nodes.count;
  SB_TRY(sb_find_heat_step(&c->solver, c->residual, inner_gain, c->step));
  const double length = sb_norm(n, c->step);
  c->longest_step = fmax(c->longest_step, length);
  c->is_near = c->is_near || c->turns > MOST_DAMPED_TURNS ||
               (c->turns > LEAST_DAMPED_TURNS && length < near_share * c->longest_step);
  if (!c->is_near) {
    if (c->turns > 1)
      adapt_damping(c);
    sb_copy(n, c->step, c->last_step);
    sb_anderson_forget(c->mixing);
  }
  return sb_anderson_advance(c->mixing, c->damping, c->step, c->temperature);
}

/* A temperature that drives the flow and has no start of the user's begins by conduction. */
static sb_status start(sb_arena *arena, coupling *c) {
  sb_discretization *d = &c->flow->cache->discretization;
  const sb_problem *problem = d->settings.problem;
  SB_TRY(sb_temperature_space_create(arena, c->flow->cache->arena, d, &c->space));
  const sb_index nodes = c->space.nodes.count;
  c->solver = (sb_heat_solver){&c->space};
  SB_ALLOC(arena, c->temperature, nodes);
  SB_ALLOC(arena, c->residual, nodes);
  SB_ALLOC(arena, c->step, nodes);
  SB_ALLOC(arena, c->reached, nodes);
  SB_ALLOC(arena, c->last_step, nodes);
  SB_ALLOC(arena, c->history, MOST_TURNS);
  sb_initial_temperatures(&c->space, c->temperature);
  if (!sb_heat_drives_flow(problem))
    return SB_OK;
  SB_TRY(sb_anderson_create(arena, nodes, MIXING_DEPTH, &c->mixing));
  if (problem->heat->has_start)
    return SB_OK;
  SB_TRY(sb_set_wind(d, NULL));
  SB_TRY(measure_heat(c));
  return c->relative > c->flow->options->tolerance ? solve_heat(c, inner_gain) : SB_OK;
}

static sb_status solve_flow(const coupling *c) {
  bool new_viscosity = false;
  SB_TRY(sb_set_temperature(&c->space, c->temperature, &new_viscosity));
  if (new_viscosity)
    SB_TRY(sb_recipe_engine_reset(c->flow->engine));
  return sb_newton_solve(c->flow->newton, c->mixing ? inner_gain : 0);
}

static bool flow_has_failed(const sb_report *report) {
  return *report->diagnosis.text != '\0';
}

static bool flow_is_settled(const sb_report *report, double tolerance) {
  return report->stop == SB_STAGNATED || report->residual <= tolerance;
}

static bool has_stalled(const coupling *c) {
  int best = 0;
  for (int turn = 1; turn < c->turns; turn++)
    if (c->history[turn] < SB_STAGNATION * c->history[best])
      best = turn;
  const int patience = !c->mixing ? 1 : c->relative < SB_HIGHEST_FLOOR ? FLOOR_PATIENCE : PATIENCE;
  return c->turns == MOST_TURNS || c->turns - 1 - best >= patience || !isfinite(c->relative);
}

static bool has_settled(const coupling *c, double tolerance) {
  const sb_report *report = c->flow->report;
  return !flow_has_failed(report) && c->relative <= tolerance && flow_is_settled(report, tolerance);
}

static sb_status take_turns(coupling *c, double tolerance) {
  c->turns = 0;
  for (;;) {
    if (c->mixing || c->turns == 0)
      SB_TRY(solve_flow(c));
    if (flow_has_failed(c->flow->report))
      return SB_OK;
    SB_TRY(measure_heat(c));
    c->history[c->turns++] = c->relative;
    if (has_settled(c, tolerance) || has_stalled(c))
      return SB_OK;
    if (c->relative > tolerance && c->load > 0)
      SB_TRY(c->mixing ? mix_heat(c) : solve_heat(c, final_margin * tolerance / c->relative));
  }
}

static void set_force(const coupling *c, double share) {
  const sb_discretization *d = c->space.discretization;
  for (int p = 0; p < d->patch_count; p++)
    d->patches[p].background->withheld_force = 1 - share;
}

/* From the temperature that was reached, or at first from the start. */
static sb_status try_force(coupling *c, double share, bool is_near) {
  c->flow->report->diagnosis = (sb_warnings){0};
  c->is_near = is_near;
  c->damping = is_near ? stage_damping : most_damping;
  c->longest_step = 0;
  sb_anderson_forget(c->mixing);
  sb_copy(c->space.nodes.count, c->reached, c->temperature);
  set_force(c, share);
  return take_turns(c, share < 1 ? stage_tolerance : c->flow->options->tolerance);
}

/* Continuation in the strength of the force. */
static sb_status climb(coupling *c) {
  double ratio = first_ratio;
  double share = 1 / ratio;
  for (int stage = 0; stage < MOST_STAGES && ratio > least_ratio; stage++) {
    SB_TRY(try_force(c, share, c->reached_force > 0));
    const bool solved = has_settled(c, stage_tolerance);
    if ((solved && share == 1) || c->flow->report->stop == SB_ITERATION_LIMIT)
      return SB_OK;
    if (solved) {
      c->reached_force = share;
      sb_copy(c->space.nodes.count, c->temperature, c->reached);
    } else if (c->reached_force > 0)
      ratio = sqrt(share / c->reached_force);
    share = c->reached_force > 0 ? fmin(c->reached_force * ratio, 1) : share / ratio;
  }
  return SB_OK;
}

static sb_status settle(coupling *c) {
  const sb_report *report = c->flow->report;
  sb_copy(c->space.nodes.count, c->temperature, c->reached);
  SB_TRY(take_turns(c, c->flow->options->tolerance));
  if (has_settled(c, stage_tolerance) || report->stop == SB_ITERATION_LIMIT ||
      !c->space.discretization->settings.problem->heat->drives_force)
    return SB_OK;
  const sb_status status = climb(c);
  c->fell_short = c->space.discretization->patches->background->withheld_force > 0;
  set_force(c, 1);
  return status;
}

/* As for a flow, rounding may set a floor above the tolerance. */
static sb_status judge_heat(coupling *c, sb_report *verdict) {
  *verdict = (sb_report){.stop = SB_CONVERGED, .residual = c->relative};
  if (c->relative <= c->flow->options->tolerance)
    return SB_OK;
  verdict->stop = SB_STAGNATED;
  sb_scatter_signs(c->space.nodes.count, 0, c->temperature, c->step);
  SB_TRY(sb_heat_residual(&c->space, c->step, c->residual));
  const sb_solution_scales scales = {.velocity_load = 1,
                                     .terms = free_norm(&c->space, c->residual) / c->load};
  sb_assess(scales, c->flow->options, verdict);
  return SB_OK;
}

static void diagnose(const coupling *c, sb_report *report) {
  report->stop = SB_STALLED;
  sb_warn(&report->diagnosis, "flow and heat did not settle in %d turns", c->solver.solves);
  if (c->reached_force > 0)
    sb_warn(&report->diagnosis, "continuation reached %.3g of the force", c->reached_force);
  sb_note_history(c->history, c->turns, &report->diagnosis);
  sb_warn(&report->diagnosis, "%s",
          report->residual < SB_HIGHEST_FLOOR
              ? "try a larger --tol"
              : "try another initial temperature, a finer mesh or a weaker force, since there may "
                "be no steady state");
}

static sb_status conclude(coupling *c) {
  const sb_discretization *d = &c->flow->cache->discretization;
  sb_report *report = c->flow->report;
  const bool settled = flow_is_settled(report, c->flow->options->tolerance) && !c->fell_short;
  bool changed = false;
  sb_report heat;
  SB_TRY(sb_set_temperature(&c->space, c->temperature, &changed));
  SB_TRY(sb_newton_finish(c->flow->newton));
  if (flow_has_failed(report))
    return SB_OK;
  SB_TRY(judge_heat(c, &heat));
  report->residual = fmax(report->residual, heat.residual);
  if (heat.stop != SB_CONVERGED || !settled) {
    diagnose(c, report);
    return SB_OK;
  }
  if (*heat.warnings.text)
    sb_warn(&report->warnings, "for the temperature, %s", heat.warnings.text);
  if (d->settings.problem->heat->drives_viscosity)
    SB_TRY(sb_check_coercivity(d));
  SB_TRY(sb_find_heat_fluxes(&c->space, c->temperature));
  return sb_check_heat(&c->space, c->temperature, &report->warnings);
}

sb_status sb_solve_with_heat(sb_arena *arena, const sb_flow_solver *flow) {
  coupling c = {flow, .damping = most_damping};
  SB_TRY(start(arena, &c));
  SB_TRY(settle(&c));
  flow->report->heat =
      (sb_heat_report){c.space.free_count, c.solver.solves, c.solver.iterations, c.solver.seconds};
  return conclude(&c);
}
