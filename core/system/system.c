#include "core/system/system.h"

#include "core/krylov/pcg.h"
#include "core/linalg/compose.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/operators/complex.h"
#include "core/operators/matrix_free.h"

enum { KERNEL_MAX_ITERATIONS = 2000 };
static const double kernel_tolerance = 1e-16;

sb_status sb_system_wrap(sb_arena *arena, const sb_blocks *blocks, sb_system *system) {
  sb_arena *scratch = NULL;
  sb_csr transpose;
  *system = (sb_system){.n_u = blocks->a.rows, .n_p = blocks->b.rows, .blocks = *blocks};
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_transpose(scratch, &blocks->b, &transpose));
  SB_TRY(sb_sliced_operator(arena, &transpose, &system->bt));
  sb_arena_free(scratch);
  SB_TRY(sb_sliced_operator(arena, &blocks->a, &system->a));
  SB_TRY(sb_sliced_operator(arena, &blocks->b, &system->b));
  SB_TRY(sb_sliced_operator(arena, &blocks->q, &system->q));
  return sb_saddle_operator(arena, system->a, system->b, system->bt, &system->saddle);
}

static sb_status find_kernel(sb_arena *arena, sb_system *system) {
  sb_arena *scratch = NULL;
  sb_pcg pcg = {
      .matrix = system->q, .tolerance = kernel_tolerance, .max_iterations = KERNEL_MAX_ITERATIONS};
  SB_ALLOC(arena, system->pressure_weights, system->n_p);
#pragma omp parallel for schedule(static)
  for (sb_index i = 0; i < system->n_p; i++)
    system->pressure_weights[i] = sb_pressure_integral(&system->discretization->space, i);
  SB_ALLOC(arena, system->kernel, system->n_p);
  SB_TRY(sb_fitted_mass_create(arena, system->discretization, &system->fitted_mass));
  pcg.preconditioner = system->fitted_mass.inverse;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_pcg_prepare(scratch, &pcg));
  SB_TRY(sb_pcg_solve(&pcg, system->pressure_weights, system->kernel));
  sb_arena_free(scratch);
  if (!pcg.converged)
    return SB_FAIL(SB_NOT_CONVERGED, "the pressure mass matrix is too ill-conditioned to find the "
                                     "constant pressure");
  return SB_OK;
}

sb_status sb_system_set_load(sb_arena *arena, const sb_blocks *load, sb_system *system) {
  SB_ALLOC(arena, system->rhs, system->n_u + system->n_p);
  sb_copy(system->n_u, load->f, system->rhs);
  sb_copy(system->n_p, load->g, system->rhs + system->n_u);
  return SB_OK;
}

sb_status sb_system_assemble(sb_arena *arena, const sb_discretization *discretization,
                             sb_system *system) {
  sb_blocks blocks;
  SB_TRY(sb_assembly_fits(&discretization->space));
  SB_TRY(sb_assemble(arena, discretization, SB_ALL_TERMS, &blocks));
  SB_TRY(sb_system_wrap(arena, &blocks, system));
  system->discretization = discretization;
  SB_TRY(sb_system_set_load(arena, &blocks, system));
  return find_kernel(arena, system);
}

sb_status sb_system_matrix_free(sb_arena *arena, const sb_discretization *discretization,
                                const sb_blocks *load, sb_system *system) {
  const sb_space *space = &discretization->space;
  sb_kronecker_sum sum;
  sb_operator divergence;
  sb_operator gradient;
  *system = (sb_system){discretization, space->n_u, space->n_p};
  SB_TRY((sb_map_is_affine(&discretization->settings.problem->map)
              ? sb_affine_operators
              : sb_curved_operators)(arena, discretization, &system->a, &system->q));
  SB_TRY(sb_divergence_sum(arena, space, -sb_stress_factor(&discretization->settings), &sum));
  SB_TRY(sb_kronecker_pair(arena, &sum, &divergence, &gradient));
  SB_TRY(sb_product_operator(arena, system->q, divergence, &system->b));
  SB_TRY(sb_product_operator(arena, gradient, system->q, &system->bt));
  SB_TRY(sb_saddle_operator(arena, system->a, system->b, system->bt, &system->saddle));
  SB_TRY(sb_system_set_load(arena, load, system));
  return find_kernel(arena, system);
}

sb_status sb_system_order(sb_arena *arena, const sb_system *system, sb_block_choice blocks,
                          sb_index **order) {
  *order = NULL;
  return system->discretization
             ? sb_dissection_order(arena, &system->discretization->space, blocks, order)
             : SB_OK;
}
