#include "core/fields/norms.h"

#include "core/base/threads.h"
#include "core/fields/evaluate.h"

#include <omp.h>

static double square(double x) {
  return x * x;
}

/* Adds the weighted squares of flow − reference. */
static void accumulate(const sb_flow *flow, const sb_exact_solution *reference, sb_norm_set *sum) {
  double value = 0;
  double gradient = 0;
  for (int i = 0; i < SB_MAX_DIM; i++) {
    value += square(flow->velocity.value[i] - reference->velocity[i].value);
    for (int l = 0; l < SB_MAX_DIM; l++)
      gradient += square(flow->velocity.gradient[i][l] - reference->velocity[i].gradient[l]);
  }
  sum->velocity_l2 += flow->weight * value;
  sum->velocity_h1 += flow->weight * gradient;
  sum->pressure_l2 += flow->weight * square(flow->pressure - reference->pressure.value);
}

/* The squared norms over one line of elements along direction 0. */
static sb_norms measure_line(sb_evaluator *evaluator, sb_index line) {
  static const sb_exact_solution zero;
  const sb_discretization *d = evaluator->element.discretization;
  const sb_problem *problem = d->settings.problem;
  const sb_index length = d->space.axis[0].elements;
  sb_norms sum = {0};
  for (sb_index number = line * length; number < (line + 1) * length; number++) {
    sb_index position[SB_MAX_DIM];
    sb_element_position(&d->space, number, position);
    sb_evaluator_move(evaluator, position);
    for (int q = 0; q < evaluator->element.points; q++) {
      const sb_flow flow = sb_flow_at_gauss_point(evaluator, q);
      accumulate(&flow, &zero, &sum.solution);
      sum.div_max = SB_MAX(sum.div_max, fabs(sb_divergence(&flow.velocity)));
      if (problem->exact) {
        sb_exact_solution exact = {0};
        problem->exact(problem, flow.x, &exact);
        accumulate(&flow, &exact, &sum.error);
      }
    }
  }
  return sum;
}

static void add(const sb_norm_set *part, sb_norm_set *sum) {
  sum->velocity_l2 += part->velocity_l2;
  sum->velocity_h1 += part->velocity_h1;
  sum->pressure_l2 += part->pressure_l2;
}

static sb_norm_set roots(sb_norm_set squares) {
  return (sb_norm_set){sqrt(squares.velocity_l2), sqrt(squares.velocity_h1),
                       sqrt(squares.pressure_l2)};
}

sb_status sb_measure(sb_arena *arena, const sb_discretization *discretization,
                     const double *solution, sb_norms *norms) {
  const sb_space *space = &discretization->space;
  const sb_index lines = sb_element_count(space) / space->axis[0].elements;
  sb_arena *scratch = NULL;
  sb_evaluator *evaluators = NULL;
  sb_norms *parts = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, evaluators, sb_thread_count());
  SB_ALLOC(scratch, parts, lines);
  for (int thread = 0; thread < sb_thread_count(); thread++)
    SB_TRY(sb_evaluator_create(scratch, discretization, solution, &evaluators[thread]));
#pragma omp parallel for schedule(static)
  for (sb_index line = 0; line < lines; line++) {
    sb_evaluator own = evaluators[omp_get_thread_num()];
    parts[line] = measure_line(&own, line);
  }

  sb_norms sum = {0};
  for (sb_index line = 0; line < lines; line++) {
    add(&parts[line].solution, &sum.solution);
    add(&parts[line].error, &sum.error);
    sum.div_max = fmax(sum.div_max, parts[line].div_max);
  }
  sb_arena_free(scratch);
  *norms = (sb_norms){roots(sum.solution),
                      discretization->settings.problem->exact ? roots(sum.error)
                                                              : (sb_norm_set){NAN, NAN, NAN},
                      sum.div_max};
  return SB_OK;
}
