/* In 2D the divergence-free velocities are exactly the curls u = Cψ. Each sweep solves
 * CᵀAC ψ = Cᵀr by conjugate gradients and then recovers the pressure. CᵀAC is conditioned like h⁻⁴,
 * so one sweep gains about seven digits, and the next starts from the true residual. */
#include "core/linalg/compose.h"
#include "core/linalg/vector.h"
#include "core/operators/complex.h"
#include "core/solvers/biharmonic.h"
#include "core/solvers/potential.h"
#include "core/solvers/solver.h"

static const double deepest_sweep = 1e-7;
/* CG watches Cᵀr, not r, so it aims this much below what is needed. */
static const double safety = 0.1;
/* A divergence below this share of the target is left alone. */
static const double negligible_divergence = 0.1;

typedef struct {
  const sb_system *system;
  sb_operator curl, curl_transpose;
  sb_pcg cg;
  sb_potential *potential;
  double *velocity, *rhs, *psi;
  sb_iteration *iteration;
  double start; /* ‖r‖ at the start of the sweep */
} stream;

/* Within a sweep the history follows CG's own residual. */
static bool count_step(void *context, double reduction) {
  const stream *s = context;
  return sb_iteration_step(s->iteration, s->start * reduction, 0);
}

/* x += u and r −= A u */
static sb_status add_velocity(const stream *s, double *u, double *r, double *x) {
  const sb_index n_u = s->system->n_u;
  SB_TRY(sb_apply(&s->system->a, u, s->velocity + n_u));
  (void)sb_krylov_step(n_u, 1, u, x, -1, s->velocity + n_u, 1, r);
  return SB_OK;
}

static sb_status sweep(sb_iteration *it, double target, double *r, double *x) {
  stream *s = it->preconditioner.context;
  const sb_index n_u = s->system->n_u;
  const int before = it->iterations;
  if (it->balance * sb_norm(s->system->n_p, r + n_u) > negligible_divergence * target) {
    SB_TRY(sb_potential_velocity(s->potential, r + n_u, s->velocity));
    SB_TRY(add_velocity(s, s->velocity, r, x));
  }
  s->iteration = it;
  s->start = sb_norm(n_u, r);
  s->cg.tolerance = fmin(fmax(safety * target / s->start, deepest_sweep), safety);
  SB_TRY(sb_apply(&s->curl_transpose, r, s->rhs));
  SB_TRY(sb_pcg_solve(&s->cg, s->rhs, s->psi));
  it->iterations += it->iterations == before; /* a sweep with nothing for CG to do counts as one */
  SB_TRY(sb_apply(&s->curl, s->psi, s->velocity));
  SB_TRY(add_velocity(s, s->velocity, r, x));
  return sb_potential_pressure(s->potential, r, x + n_u);
}

const sb_method sb_stream_sweeps = {0, sweep};

sb_status sb_stream_setup(sb_arena *arena, const sb_solver *solver, const sb_system *system,
                          const sb_solver_options *options, sb_preconditioner *preconditioner) {
  (void)solver;
  stream *s = NULL;
  sb_kronecker_sum curl;
  sb_operator a_curl;
  SB_ALLOC(arena, s, 1);
  *s = (stream){
      system,
      .cg = {.max_iterations = options->max_iterations, .monitor = count_step, .context = s}};
  SB_TRY(sb_curl_sum(arena, &system->discretization->space, &curl));
  SB_TRY(sb_kronecker_pair(arena, &curl, &s->curl, &s->curl_transpose));
  SB_TRY(sb_product_operator(arena, system->a, s->curl, &a_curl));
  SB_TRY(sb_product_operator(arena, s->curl_transpose, a_curl, &s->cg.matrix));
  SB_TRY(sb_biharmonic_inverse(arena, system->discretization, &s->cg.preconditioner));
  SB_TRY(sb_pcg_prepare(arena, &s->cg));
  SB_TRY(sb_potential_create(arena, system, &s->potential));
  SB_ALLOC(arena, s->velocity, (size_t)2 * system->n_u);
  SB_ALLOC(arena, s->rhs, s->cg.matrix.rows);
  SB_ALLOC(arena, s->psi, s->cg.matrix.rows);
  /* Only sb_stream_sweeps uses it, and for its context alone. */
  preconditioner->inverse = (sb_operator){.rows = system->saddle.rows, .context = s};
  return SB_OK;
}
