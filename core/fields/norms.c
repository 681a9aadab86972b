#include "core/fields/norms.h"

#include "core/base/threads.h"
#include "core/fields/evaluate.h"

#include <omp.h>

enum { VELOCITY, GRADIENT, PRESSURE, ERRORS, VOLUME = 2 * ERRORS, PRESSURE_GAP, SUMS };

typedef struct {
  double
      sum[SUMS]; /* the squared norms, the squared errors, and the integrals of 1 and of p_h − p */
  double div_max;
} integrals;

static double square(double x) {
  return x * x;
}

static void accumulate(const sb_flow *flow, const sb_exact_solution *reference, double *sum) {
  double value = 0;
  double gradient = 0;
  for (int i = 0; i < SB_MAX_DIM; i++) {
    value += square(flow->velocity.value[i] - reference->velocity[i].value);
    for (int l = 0; l < SB_MAX_DIM; l++)
      gradient += square(flow->velocity.gradient[i][l] - reference->velocity[i].gradient[l]);
  }
  sum[VELOCITY] += flow->weight * value;
  sum[GRADIENT] += flow->weight * gradient;
  sum[PRESSURE] += flow->weight * square(flow->pressure - reference->pressure.value);
}

/* A distance that stays inside the domain, and is short beside it. */
static double reach(const sb_element *element, int q) {
  const double longest = 2e-3;
  double distance = INFINITY;
  for (int d = 0; d < element->discretization->space.dim; q /= element->along[d++]->count) {
    const double xi = element->along[d]->xi[q % element->along[d]->count];
    const double *across = element->point.map.inverse[d];
    distance = fmin(distance, fmin(fmin(xi, 1 - xi) / 2, longest) /
                                  sqrt(square(across[0]) + square(across[1]) + square(across[2])));
  }
  return distance;
}

/* Over one line of elements along direction 0. The exact pressure is raised by `shift`. */
static integrals measure_line(sb_evaluator *evaluator, sb_index line, double shift) {
  static const sb_exact_solution zero;
  const sb_discretization *d = evaluator->element.discretization;
  const sb_problem *problem = d->settings.problem;
  const sb_index length = d->space.axis[0].elements;
  integrals in = {0};
  for (sb_index number = line * length; number < (line + 1) * length; number++) {
    sb_index position[SB_MAX_DIM];
    sb_element_position(&d->space, number, position);
    sb_evaluator_move(evaluator, position);
    for (int q = 0; q < evaluator->element.points; q++) {
      const sb_flow flow = sb_flow_at_gauss_point(evaluator, q);
      accumulate(&flow, &zero, in.sum);
      in.div_max = SB_MAX(in.div_max, fabs(sb_divergence(&flow.velocity)));
      if (!problem->exact)
        continue;
      sb_exact_solution exact = {.reach = reach(&evaluator->element, q)};
      problem->exact(problem, flow.x, &exact);
      exact.pressure.value += shift;
      accumulate(&flow, &exact, in.sum + ERRORS);
      in.sum[VOLUME] += flow.weight;
      in.sum[PRESSURE_GAP] += flow.weight * (flow.pressure - exact.pressure.value);
    }
  }
  return in;
}

static sb_status integrate(sb_arena *arena, const sb_discretization *discretization,
                           const double *solution, const sb_share *share, double shift,
                           integrals *total) {
  const sb_space *space = &discretization->space;
  const sb_index per_layer = space->dim == 3 ? space->axis[1].elements : 1;
  const sb_index lines = (share->end - share->first) * per_layer;
  sb_evaluator *evaluators = NULL;
  integrals *parts = NULL;
  SB_ALLOC(arena, evaluators, sb_thread_count());
  SB_ALLOC(arena, parts, lines);
  for (int thread = 0; thread < sb_thread_count(); thread++)
    SB_TRY(sb_evaluator_create(arena, discretization, solution, &evaluators[thread]));
#pragma omp parallel for schedule(static)
  for (sb_index line = 0; line < lines; line++) {
    sb_evaluator own = evaluators[omp_get_thread_num()];
    parts[line] = measure_line(&own, share->first * per_layer + line, shift);
  }
  *total = (integrals){0};
  for (sb_index line = 0; line < lines; line++) {
    for (int i = 0; i < SUMS; i++)
      total->sum[i] += parts[line].sum[i];
    total->div_max = fmax(total->div_max, parts[line].div_max);
  }
  return share->combine ? share->combine(total->sum, SUMS, &total->div_max) : SB_OK;
}

static sb_norm_set roots(const double *squares) {
  return (sb_norm_set){sqrt(squares[VELOCITY]), sqrt(squares[GRADIENT]), sqrt(squares[PRESSURE])};
}

sb_status sb_measure_share(sb_arena *arena, const sb_discretization *discretization,
                           const double *solution, const sb_share *share, sb_norms *norms) {
  const sb_problem *problem = discretization->settings.problem;
  sb_arena *scratch = NULL;
  integrals total;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(integrate(scratch, discretization, solution, share, 0, &total));
  /* Subtracting the mean's square instead would lose the digits of a small error. */
  if (problem->pressure_has_any_mean && isfinite(total.sum[PRESSURE_GAP]))
    SB_TRY(integrate(scratch, discretization, solution, share,
                     total.sum[PRESSURE_GAP] / total.sum[VOLUME], &total));
  sb_arena_free(scratch);
  *norms = (sb_norms){roots(total.sum),
                      problem->exact ? roots(total.sum + ERRORS) : (sb_norm_set){NAN, NAN, NAN},
                      total.div_max};
  return SB_OK;
}

sb_status sb_measure(sb_arena *arena, const sb_discretization *discretization,
                     const double *solution, sb_norms *norms) {
  const sb_space *space = &discretization->space;
  return sb_measure_share(arena, discretization, solution,
                          &(sb_share){0, space->axis[space->dim - 1].elements}, norms);
}
