#include "core/fields/norms.h"

#include "core/quadrature/sweep.h"

/* The squared norms, the squared errors, and the integrals of 1 and of p_h − p. */
enum { VELOCITY, GRADIENT, PRESSURE, ERRORS, VOLUME = 2 * ERRORS, PRESSURE_GAP, SUMS };

typedef struct {
  double sum[SUMS], div_max;
} integrals;

typedef struct {
  const sb_patch *patch;
  sb_space space; /* with the fixed functions */
  sb_sweep velocity_sweep, pressure_sweep;
  const double *velocity, *pressure;
  bool only_gap;
  double shift; /* of the exact pressure */
} measurement;

static double square(double x) {
  return x * x;
}

typedef struct {
  sb_lanes velocity[SB_MAX_DIM], pressure;
  sb_lane_matrix gradient;
} flow_lanes;

/* u = DF û / det DF, so ∂_j u = (∂_j DF û + DF ∂_j û) / det DF − u tr(DF⁻¹ ∂_j DF). */
static inline __attribute__((always_inline)) void
push_forward(const int dim, const sb_map_lanes *points, const double *slots, size_t length,
             const double *pressure, flow_lanes *u) {
  const sb_lanes scale = 1 / points->determinant;
  sb_lane_matrix slope = {{{0}}};
  *u = (flow_lanes){.pressure = scale * SB_READ(pressure)};
  for (int c = 0; c < dim; c++) {
    const double *own = slots + (size_t)c * (dim + 1) * length;
    for (int i = 0; i < dim; i++) {
      u->velocity[i] += scale * points->jacobian[i][c] * SB_READ(own);
      for (int j = 0; j < dim; j++)
        slope[i][j] += points->jacobian[i][c] * SB_READ(own + (1 + j) * length) +
                       points->hessian[i][c][j] * SB_READ(own);
    }
  }
  for (int j = 0; j < dim; j++) {
    sb_lanes log_slope = {0};
    for (int i = 0; i < dim; i++)
      for (int l = 0; l < dim; l++)
        log_slope += points->inverse[l][i] * points->hessian[i][l][j];
    for (int i = 0; i < dim; i++)
      for (int l = 0; l < dim; l++)
        u->gradient[i][l] +=
            (scale * slope[i][j] - u->velocity[i] * log_slope) * points->inverse[j][l];
  }
}

static inline void add_squares(const int dim, const sb_lanes *weight, const flow_lanes *u,
                               sb_lanes *sum) {
  sb_lanes value = {0};
  sb_lanes gradient = {0};
  for (int i = 0; i < dim; i++) {
    value += u->velocity[i] * u->velocity[i];
    for (int l = 0; l < dim; l++)
      gradient += u->gradient[i][l] * u->gradient[i][l];
  }
  sum[VELOCITY] += *weight * value;
  sum[GRADIENT] += *weight * gradient;
  sum[PRESSURE] += *weight * u->pressure * u->pressure;
}

/* A distance that stays inside the patch, and is short beside it. */
static inline double reach(const int dim, const sb_batch *batch, int vector, int lane) {
  const double longest = 2e-3;
  double least = INFINITY;
  for (int d = 0; d < dim; d++) {
    const double xi = d ? batch->across[d] : batch->xi[vector * SB_LANES + lane];
    double steepness = 0;
    for (int i = 0; i < dim; i++)
      steepness += square(batch->points[vector].inverse[d][i][lane]);
    least = SB_MIN(least, square(SB_MIN(SB_MIN(xi, 1 - xi) / 2, longest)) / steepness);
  }
  return sqrt(least);
}

static inline void subtract_exact(const int dim, const measurement *s, const sb_batch *batch,
                                  int vector, flow_lanes *u) {
  const sb_problem *problem = s->patch->settings.problem;
  for (int lane = 0; lane < SB_LANES; lane++) {
    if (batch->measure[vector][lane] == 0)
      continue;
    double x[SB_MAX_DIM];
    sb_exact_solution exact = {.reach = s->only_gap ? 0 : reach(dim, batch, vector, lane)};
    sb_lane_position(dim, &batch->points[vector], lane, x);
    problem->exact(problem, x, &exact);
    u->pressure[lane] -= exact.pressure.value + s->shift;
    for (int i = 0; i < dim; i++) {
      u->velocity[i][lane] -= exact.velocity[i].value;
      for (int l = 0; l < dim; l++)
        u->gradient[i][l][lane] -= exact.velocity[i].gradient[l];
    }
  }
}

typedef struct {
  sb_lanes sum[SUMS];
  double div_max[SB_LANES];
} lane_integrals;

static inline __attribute__((always_inline)) void
measure_batch(const int dim, const measurement *s, const sb_batch *batch, const double *velocity,
              const double *pressure, lane_integrals *in) {
  for (int v = 0; v < batch->vectors; v++) {
    const size_t place = (size_t)batch->first + (size_t)v * SB_LANES;
    sb_lanes divergence = {0};
    flow_lanes u;
    push_forward(dim, &batch->points[v], velocity + place, (size_t)s->velocity_sweep.length,
                 pressure + place, &u);
    add_squares(dim, &batch->measure[v], &u, in->sum);
    for (int i = 0; i < dim; i++)
      divergence += u.gradient[i][i];
    /* The shapes are 0 in the padding, and so is the divergence. */
    for (int lane = 0; lane < SB_LANES; lane++)
      in->div_max[lane] = SB_MAX(in->div_max[lane], fabs(divergence[lane]));
    if (!s->patch->settings.problem->exact)
      continue;
    subtract_exact(dim, s, batch, v, &u);
    add_squares(dim, &batch->measure[v], &u, in->sum + ERRORS);
    in->sum[VOLUME] += batch->measure[v];
    in->sum[PRESSURE_GAP] += batch->measure[v] * u.pressure;
  }
}

static integrals measure_line(const measurement *s, sb_index line) {
  const double *velocity =
      sb_sweep_evaluate(&s->velocity_sweep, line, s->only_gap ? NULL : s->velocity);
  const double *pressure = sb_sweep_evaluate(&s->pressure_sweep, line, s->pressure);
  lane_integrals lanes = {0};
  integrals in = {0};
  sb_batch batch;
  for (batch.first = batch.vectors = 0; sb_sweep_batch(&s->pressure_sweep, s->patch, line, &batch);)
    SB_FOR_DIMENSION(s->space.dim, measure_batch, s, &batch, velocity, pressure, &lanes);
  for (int lane = 0; lane < SB_LANES; lane++) {
    for (int i = 0; i < SUMS; i++)
      in.sum[i] += lanes.sum[i][lane];
    in.div_max = SB_MAX(in.div_max, lanes.div_max[lane]);
  }
  return in;
}

static sb_status measure_patch(sb_arena *arena, measurement *s, const double *solution,
                               const sb_share *share, integrals *total) {
  const sb_space *space = &s->space;
  double *velocity = NULL;
  integrals *lines = NULL;
  s->space = sb_space_with_trace(&s->patch->space, SB_NORMAL_FREE);
  SB_ALLOC(arena, velocity, space->n_u);
  for (int c = 0; c < space->dim && !s->only_gap; c++)
#pragma omp parallel for schedule(static)
    for (sb_index i = 0; i < space->velocity[c].count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(&space->velocity[c], i, index);
      velocity[space->velocity[c].offset + i] =
          sb_velocity_coefficient(s->patch, c, index, solution);
    }
  s->velocity = velocity;
  SB_TRY(sb_sweep_create(arena, space, sb_velocity_fields(space), 1 + space->dim, SB_INTERIOR,
                         &s->velocity_sweep));
  SB_TRY(
      sb_sweep_create(arena, space, sb_pressure_fields(space), 1, SB_INTERIOR, &s->pressure_sweep));
  const sb_index first = (sb_index)((int64_t)s->pressure_sweep.lines * share->part / share->parts);
  const sb_index count =
      (sb_index)((int64_t)s->pressure_sweep.lines * (share->part + 1) / share->parts) - first;
  SB_ALLOC(arena, lines, count);
#pragma omp parallel for schedule(static)
  for (sb_index line = 0; line < count; line++)
    lines[line] = measure_line(s, first + line);
  for (sb_index line = 0; line < count; line++) {
    for (int i = 0; i < SUMS; i++)
      total->sum[i] += lines[line].sum[i];
    total->div_max = fmax(total->div_max, lines[line].div_max);
  }
  return SB_OK;
}

static sb_status measure_piece(sb_arena *scratch, const sb_discretization *d,
                               const double *solution, const sb_share *share, int piece,
                               measurement *s, integrals *total) {
  *total = (integrals){0};
  for (s->patch = d->patches; s->patch < d->patches + d->patch_count; s->patch++)
    if (s->patch->shape->piece == piece) {
      s->pressure = solution + d->n_u + s->patch->first_pressure;
      SB_TRY(measure_patch(scratch, s, solution, share, total));
      sb_arena_free(scratch);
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
  integrals total = {0};
  SB_TRY(sb_arena_child(arena, &scratch));
  for (int piece = 0; piece < problem->domain.pieces; piece++) {
    measurement s = {.only_gap = true};
    integrals own;
    /* Subtracting the mean's square instead would lose the digits of a small error. */
    if (problem->pressure_has_any_mean && sb_piece_is_closed(&problem->domain, piece)) {
      SB_TRY(measure_piece(scratch, discretization, solution, share, piece, &s, &own));
      s.shift = own.sum[PRESSURE_GAP] / own.sum[VOLUME];
    }
    s.only_gap = false;
    SB_TRY(measure_piece(scratch, discretization, solution, share, piece, &s, &own));
    for (int i = 0; i < SUMS; i++)
      total.sum[i] += own.sum[i];
    total.div_max = fmax(total.div_max, own.div_max);
  }
  *norms =
      (sb_norms){.solution = roots(total.sum),
                 .error = problem->exact ? roots(total.sum + ERRORS) : (sb_norm_set){NAN, NAN, NAN},
                 .div_max = total.div_max};
  return sb_measure_body(scratch, discretization, solution, &norms->body);
}

sb_status sb_measure(sb_arena *arena, const sb_discretization *discretization,
                     const double *solution, sb_norms *norms) {
  return sb_measure_share(arena, discretization, solution, &(sb_share){.parts = 1}, norms);
}
