/* Conjugate gradients among the divergence-free velocities, or GMRES if the matrix or the block is
 * not symmetric. Each cycle first meets the divergence, then iterates, and recovers the pressure
 * from what is left of the momentum.
 *
 * Where those velocities are the curls u = Cψ of a stream function, it iterates on CᵀAC ψ = Cᵀr.
 * That is conditioned like h⁻⁴, so one cycle gains about seven digits, and the next starts from the
 * true residual. Elsewhere it iterates on the velocities themselves, with the gradients taken out
 * of each residual. */
#include "core/solvers/vocabulary.h"

#include "core/discretization/nodes.h"
#include "core/krylov/pcg.h"
#include "core/linalg/compose.h"
#include "core/linalg/vector.h"
#include "core/solvers/auxiliary.h"
#include "core/system/potential.h"

#include <limits.h>

enum { FACTORED_NODES = 5000, RESTART = 100 };

typedef struct {
  double deepest_cycle;
  double safety; /* CG watches another norm than the solve does, so it aims this much lower */
  double mass_tolerance;
} aims;
static const aims on_stream_function = {
    .deepest_cycle = 1e-7, .safety = 0.1, .mass_tolerance = 1e-9};
static const aims on_velocities = {.deepest_cycle = 1e-14, .safety = 0.7, .mass_tolerance = 1e-14};

static const double least_gain = 0.1;
/* A divergence below this share of the target is left alone. */
static const double negligible_divergence = 0.1;

typedef struct {
  const sb_system *system;
  aims aims;
  sb_operator to_rhs,
      to_velocity; /* from a residual to CG's, and from its solution; or no rows if that is one */
  const sb_reduced_system *reduced;
  sb_pcg cg;
  sb_method gmres; /* no cycle if CG serves */
  sb_potential *potential;
  double *velocity, *rhs, *solution;
  sb_iteration *iteration;
  double start; /* ‖r‖ at the start of the cycle */
} stream;

/* Within a cycle the history follows CG's own residual. */
static bool count_step(void *context, double reduction) {
  const stream *s = context;
  return sb_iteration_step(s->iteration, s->start * reduction, 0);
}

static sb_status iterate_by_gmres(sb_arena *scratch, stream *s, double tolerance) {
  sb_iteration inner = {.matrix = s->reduced->matrix,
                        .preconditioner = s->reduced->preconditioner,
                        .balance = 1,
                        .tolerance = tolerance,
                        .max_iterations = s->iteration->max_iterations - s->iteration->iterations,
                        .watch = sb_watch_start(s->iteration->watch.progress)};
  SB_TRY(sb_iterate(scratch, &s->gmres, &inner, s->rhs, s->solution));
  for (int step = 1; step <= inner.iterations; step++)
    (void)count_step(s, inner.history[step]);
  s->iteration->watch.stalled = inner.stop != SB_ITERATION_LIMIT && inner.residual > least_gain;
  return SB_OK;
}

static sb_status iterate(stream *s, double tolerance) {
  sb_arena scratch = {0};
  s->cg.tolerance = tolerance;
  const sb_status status = s->gmres.cycle ? iterate_by_gmres(&scratch, s, tolerance)
                                          : sb_pcg_solve(&s->cg, s->rhs, s->solution);
  sb_arena_free(&scratch);
  return status;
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
  SB_TRY(sb_apply(&s->to_rhs, r, s->rhs));
  s->start = sb_norm(n_u, s->to_velocity.rows ? r : s->rhs);
  const double needed = s->aims.safety * target / s->start;
  SB_TRY(iterate(s, fmin(fmax(needed, s->aims.deepest_cycle), least_gain)));
  it->iterations += it->iterations == before; /* a cycle with nothing for CG to do counts as one */
  if (s->to_velocity.rows)
    SB_TRY(sb_apply(&s->to_velocity, s->solution, s->velocity));
  SB_TRY(add_velocity(s, s->to_velocity.rows ? s->velocity : s->solution, r, x));
  return sb_potential_pressure(s->potential, r, x + n_u);
}

static sb_status begin(sb_arena *arena, sb_part *part, aims chosen, stream **result) {
  stream *s = NULL;
  SB_ALLOC(arena, s, 1);
  *s = (stream){.system = part->target.system,
                .aims = chosen,
                .reduced = &part->reduced,
                .cg = {.max_iterations = INT_MAX,
                       .flexible = (part->recipe->traits & SB_NONLINEAR) != 0,
                       .monitor = count_step,
                       .context = s}};
  part->method = (sb_method){.cycle = cycle, .context = s};
  *result = s;
  if (!s->system->symmetric || part->recipe->traits & SB_UNSYMMETRIC)
    SB_TRY(sb_gmres_create(arena, RESTART, &s->gmres));
  return sb_potential_create(arena, s->system, chosen.mass_tolerance, &s->potential);
}

static sb_status finish(sb_arena *arena, stream *s) {
  SB_ALLOC(arena, s->velocity, (size_t)2 * s->system->n_u);
  SB_ALLOC(arena, s->rhs, s->cg.matrix.rows);
  SB_ALLOC(arena, s->solution, s->cg.matrix.rows);
  return sb_pcg_prepare(arena, &s->cg);
}

static sb_status set_up_on_stream_function(sb_arena *arena, sb_part *part) {
  stream *s = NULL;
  sb_stream_target curls;
  SB_TRY(begin(arena, part, on_stream_function, &s));
  SB_TRY(sb_stream_target_create(arena, s->system, part->recipe->traits, &curls));
  s->to_rhs = curls.curl_transpose;
  s->to_velocity = curls.curl;
  s->cg.matrix = curls.target.product;
  SB_TRY(sb_part_inside(arena, part, 0, &curls.target, &s->cg.preconditioner));
  part->reduced = (sb_reduced_system){s->cg.matrix, s->cg.preconditioner};
  return finish(arena, s);
}

/* A block that knows nothing of the divergence gets A, and its results are projected, as the
 * residuals are. */
static sb_status set_up_on_velocities(sb_arena *arena, sb_part *part) {
  const sb_part_type *block = part->recipe->arguments[0]->type;
  const bool solenoidal = block == &sb_part_mg || block == &sb_part_fd;
  sb_target target = sb_system_target(part->target.system, SB_VISCOUS_MATRIX);
  stream *s = NULL;
  sb_operator projection;
  SB_TRY(begin(arena, part, on_velocities, &s));
  SB_TRY(sb_solenoidal_projection(arena, s->potential, &projection, &s->to_rhs));
  s->cg.matrix = target.product;
  s->cg.projection = s->to_rhs;
  target.kind = solenoidal ? SB_SOLENOIDAL_MATRIX : SB_VISCOUS_MATRIX;
  SB_TRY(sb_part_inside(arena, part, 0, &target, &s->cg.preconditioner));
  if (!solenoidal)
    SB_TRY(sb_product_operator(arena, projection, s->cg.preconditioner, &s->cg.preconditioner));
  part->reduced =
      (sb_reduced_system){.preconditioner = s->cg.preconditioner, .projection = projection};
  SB_TRY(sb_product_operator(arena, s->to_rhs, s->cg.matrix, &part->reduced.matrix));
  return finish(arena, s);
}

/* On a rectangular box fast diagonalization is all but exact. */
static const sb_part_type *choose_on_stream_function(const sb_discretization *discretization) {
  if (discretization->settings.density > 0)
    return discretization->n_p < FACTORED_NODES ? &sb_part_block_lu : &sb_part_mg;
  if (sb_is_rectangular(discretization))
    return &sb_part_fd;
  return discretization->n_p < FACTORED_NODES ? &sb_part_cholesky : &sb_part_mg;
}

static const sb_part_type *choose_on_velocities(const sb_discretization *discretization) {
  const bool stokes = discretization->settings.density == 0;
  return stokes && sb_is_rectangular(discretization) ? &sb_part_fd : &sb_part_mg;
}

static sb_status find_variant(const sb_discretization *discretization, const sb_part_type **type) {
  static const sb_part_type without_stream_function = {.name = "stream",
                                                       .role = SB_SOLVER,
                                                       .traits = SB_COUPLES_BLOCKS,
                                                       .arguments = {{"BLOCK", SB_BLOCK}},
                                                       .choose = choose_on_velocities,
                                                       .setup = set_up_on_velocities};
  bool has = false;
  SB_TRY(sb_has_stream_function(discretization, &has));
  *type = has ? &sb_part_stream : &without_stream_function;
  return SB_OK;
}

const sb_part_type sb_part_stream = {
    .name = "stream",
    .summary = "CG, or GMRES, among the divergence-free velocities; without a block it chooses one",
    .role = SB_SOLVER,
    .traits = SB_COUPLES_BLOCKS | SB_MAKES_MATRIX,
    .arguments = {{"BLOCK", SB_BLOCK}},
    .variant = find_variant,
    .choose = choose_on_stream_function,
    .setup = set_up_on_stream_function};
