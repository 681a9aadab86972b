/* In 2D the divergence-free velocities are exactly the curls u = Cψ. Each cycle solves
 * CᵀAC ψ = Cᵀr by conjugate gradients and then recovers the pressure. CᵀAC is conditioned like h⁻⁴,
 * so one cycle gains about seven digits, and the next starts from the true residual. */
#include "core/solvers/vocabulary.h"

#include "core/discretization/nodes.h"
#include "core/krylov/pcg.h"
#include "core/linalg/vector.h"
#include "core/solvers/auxiliary.h"
#include "core/system/potential.h"

#include <limits.h>

enum { FACTORED_NODES = 5000 };
static const double deepest_cycle = 1e-7;
/* CG watches Cᵀr, not r, so it aims this much below what is needed. */
static const double safety = 0.1;
/* A divergence below this share of the target is left alone. */
static const double negligible_divergence = 0.1;

typedef struct {
  const sb_system *system;
  sb_stream_target curls;
  sb_pcg cg;
  sb_potential *potential;
  double *velocity, *rhs, *psi;
  sb_iteration *iteration;
  double start; /* ‖r‖ at the start of the cycle */
} stream;

/* Within a cycle the history follows CG's own residual. */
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

static sb_status cycle(void *context, sb_iteration *it, double target, double *r, double *x) {
  stream *s = context;
  const sb_index n_u = s->system->n_u;
  const int before = it->iterations;
  if (it->balance * sb_norm(s->system->n_p, r + n_u) > negligible_divergence * target) {
    SB_TRY(sb_potential_velocity(s->potential, r + n_u, s->velocity));
    SB_TRY(add_velocity(s, s->velocity, r, x));
  }
  s->iteration = it;
  /* Under a weak block, CG's residual stays above its start for long. */
  it->watch.gain_step = SB_MAX(it->watch.gain_step, 1);
  s->start = sb_norm(n_u, r);
  s->cg.tolerance = fmin(fmax(safety * target / s->start, deepest_cycle), safety);
  SB_TRY(sb_apply(&s->curls.curl_transpose, r, s->rhs));
  SB_TRY(sb_pcg_solve(&s->cg, s->rhs, s->psi));
  it->iterations += it->iterations == before; /* a cycle with nothing for CG to do counts as one */
  SB_TRY(sb_apply(&s->curls.curl, s->psi, s->velocity));
  SB_TRY(add_velocity(s, s->velocity, r, x));
  return sb_potential_pressure(s->potential, r, x + n_u);
}

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_system *system = part->target.system;
  const sb_traits traits = part->recipe->traits;
  stream *s = NULL;
  SB_ALLOC(arena, s, 1);
  *s = (stream){.system = system,
                .cg = {.max_iterations = INT_MAX,
                       .flexible = (traits & SB_NONLINEAR) != 0,
                       .monitor = count_step,
                       .context = s}};
  SB_TRY(sb_stream_target_create(arena, system, traits, &s->curls));
  s->cg.matrix = s->curls.target.product;
  SB_TRY(sb_part_inside(arena, part, 0, &s->curls.target, &s->cg.preconditioner));
  SB_TRY(sb_pcg_prepare(arena, &s->cg));
  SB_TRY(sb_potential_create(arena, system, &s->potential));
  SB_ALLOC(arena, s->velocity, (size_t)2 * system->n_u);
  SB_ALLOC(arena, s->rhs, s->cg.matrix.rows);
  SB_ALLOC(arena, s->psi, s->cg.matrix.rows);
  part->method = (sb_method){.cycle = cycle, .context = s};
  return SB_OK;
}

static sb_status check(const sb_discretization *discretization) {
  sb_arena scratch = {0};
  sb_nodes nodes;
  if (discretization->dim != 2)
    return SB_FAIL(SB_BAD_INPUT, "stream solves 2D problems only; mg and fd are its peers in 3D");
  const sb_status status =
      sb_is_box(discretization) ? SB_OK : sb_stream_nodes_create(&scratch, discretization, &nodes);
  sb_arena_free(&scratch);
  return status;
}

/* Fast diagonalization is all but exact on a rectangle. */
static const sb_part_type *choose(const sb_discretization *discretization) {
  const sb_patch *patch = discretization->patches;
  sb_map_point point;
  sb_map_evaluate(&patch->shape->map, (const double[SB_MAX_DIM]){0}, &point);
  const double skew =
      point.jacobian[0][0] * point.jacobian[0][1] + point.jacobian[1][0] * point.jacobian[1][1];
  if (sb_is_walled_box(discretization) && sb_patch_is_affine(patch) &&
      fabs(skew) < 0.01 * fabs(point.determinant))
    return &sb_part_fd;
  return discretization->n_p < FACTORED_NODES ? &sb_part_cholesky : &sb_part_mg;
}

const sb_part_type sb_part_stream = {
    .name = "stream",
    .summary = "CG on the stream function, in 2D; without a block it chooses one",
    .role = SB_SOLVER,
    .traits = SB_COUPLES_BLOCKS | SB_MAKES_MATRIX | SB_NEEDS_SYMMETRY,
    .arguments = {{"BLOCK", SB_BLOCK, SB_UNSYMMETRIC}},
    .check = check,
    .choose = choose,
    .setup = set_up};
