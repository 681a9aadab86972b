#include "core/system/system.h"

#include "core/discretization/de_rham.h"
#include "core/krylov/pcg.h"
#include "core/linalg/compose.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/matrix_free/matrix_free.h"

enum { KERNEL_MAX_ITERATIONS = 2000, STENCIL_ENTRIES = 1500000 };
static const double kernel_tolerance = 1e-16;

/* `stencils` holds A too, or is NULL. */
static sb_status wrap(sb_arena *arena, const sb_discretization *discretization,
                      const sb_blocks *blocks, sb_grid_matrix *stencils, sb_system *system) {
  *system = (sb_system){.discretization = discretization,
                        .n_u = blocks->a.rows,
                        .n_p = blocks->b.rows,
                        .symmetric = blocks->a.symmetric,
                        .blocks = *blocks};
  SB_TRY(sb_sliced_pair(arena, &blocks->b, &system->b, &system->bt));
  if (stencils)
    system->a = sb_grid_operator(stencils);
  else
    SB_TRY(sb_sliced_operator(arena, &blocks->a, &system->a));
  SB_TRY(sb_sliced_operator(arena, &blocks->q, &system->q));
  return sb_saddle_operator(arena, system->a, system->b, system->bt, &system->saddle);
}

sb_status sb_system_wrap(sb_arena *arena, const sb_blocks *blocks, sb_system *system) {
  return wrap(arena, NULL, blocks, NULL, system);
}

static sb_status find_kernel(sb_arena *arena, sb_system *system) {
  const sb_discretization *discretization = system->discretization;
  sb_arena *scratch = NULL;
  system->closed = discretization->closed;
  SB_TRY(sb_pressure_weights(arena, discretization, &system->pressure_weights));
  SB_TRY(sb_fitted_mass_create(arena, discretization, &system->fitted_mass));
  system->plain_q_fit = system->fitted_mass.inverse;
  if (sb_viscosity_varies(&discretization->settings))
    SB_TRY(sb_lumped_fit_create(arena, discretization, &system->q, &system->fitted_mass));
  if (system->closed.count == 0)
    return SB_OK;
  sb_pcg pcg = {.matrix = system->plain_q,
                .preconditioner = system->plain_q_fit,
                .tolerance = kernel_tolerance,
                .max_iterations = KERNEL_MAX_ITERATIONS};
  SB_ALLOC(arena, system->kernel, system->n_p);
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

static sb_status by_stencils(sb_arena *arena, const sb_system *system, const sb_weak_form *form,
                             sb_operator *product, const sb_grid_matrix **stencils) {
  sb_grid_matrix *matrix = NULL;
  SB_ALLOC(arena, matrix, 1);
  SB_TRY(sb_assemble_stencils(arena, system->discretization, form, sb_known_interfaces(system),
                              matrix));
  *product = sb_grid_operator(matrix);
  *stencils = matrix;
  return SB_OK;
}

static sb_status create_plain_mass(sb_arena *arena, sb_system *system) {
  const sb_weak_form form = sb_pressure_mass_form(SB_OVER_PLAIN_NU);
  const sb_grid_matrix *stencils = NULL;
  if (sb_viscosity_varies(&system->discretization->settings))
    return by_stencils(arena, system, &form, &system->plain_q, &stencils);
  system->plain_q = system->q;
  return SB_OK;
}

/* Stencils have no indices and hold one triangle, which pays once a patch's matrix is far beyond
 * the second cache. */
sb_status sb_system_assemble(sb_arena *arena, const sb_discretization *discretization,
                             sb_system *system) {
  sb_grid_matrix *stencils = NULL;
  sb_blocks blocks;
  SB_TRY(sb_assembly_fits(discretization));
  if (sb_assembly_sizes(discretization).nnz_a / discretization->patch_count >= STENCIL_ENTRIES)
    SB_ALLOC(arena, stencils, 1);
  SB_TRY(sb_assemble(arena, discretization, stencils, &blocks));
  SB_TRY(wrap(arena, discretization, &blocks, stencils, system));
  SB_TRY(sb_system_set_load(arena, &blocks, system));
  SB_TRY(create_plain_mass(arena, system));
  return find_kernel(arena, system);
}

static sb_status create_velocity_block(sb_arena *arena, sb_storage storage, sb_system *system) {
  const sb_discretization *d = system->discretization;
  if (!sb_is_single(d))
    SB_TRY(sb_assemble_interfaces(arena, d, &d->momentum, &system->interfaces));
  if (storage == SB_BY_STENCILS)
    return by_stencils(arena, system, &d->momentum, &system->a, &system->a_stencils);
  const sb_geometry_policy policy = storage == SB_LEAN ? SB_REPEAT_GEOMETRY : SB_STORE_GEOMETRY;
  return sb_velocity_operator(arena, d, &d->momentum, sb_known_interfaces(system), policy,
                              &system->a);
}

static sb_status create_mass(sb_arena *arena, sb_storage storage, sb_system *system) {
  const sb_discretization *d = system->discretization;
  const sb_weak_form form = sb_pressure_mass_form(SB_OVER_VISCOSITY);
  if (sb_is_affine(d) && storage == SB_MATRIX_FREE)
    return sb_pressure_operator(arena, d, &form, &system->q);
  return by_stencils(arena, system, &form, &system->q, &system->q_stencils);
}

sb_status sb_system_matrix_free(sb_arena *arena, const sb_discretization *discretization,
                                sb_storage storage, const sb_blocks *load, sb_system *system) {
  sb_operator divergence;
  sb_operator gradient;
  *system = (sb_system){.discretization = discretization,
                        .n_u = discretization->n_u,
                        .n_p = discretization->n_p,
                        .symmetric = sb_is_symmetric(&discretization->momentum)};
  SB_TRY(create_velocity_block(arena, storage, system));
  SB_TRY(create_mass(arena, storage, system));
  SB_TRY(create_plain_mass(arena, system));
  SB_TRY(sb_divergence_pair(arena, discretization, -sb_stress_factor(&discretization->settings),
                            &divergence, &gradient));
  SB_TRY(sb_product_operator(arena, system->plain_q, divergence, &system->b));
  SB_TRY(sb_product_operator(arena, gradient, system->plain_q, &system->bt));
  SB_TRY(sb_saddle_operator(arena, system->a, system->b, system->bt, &system->saddle));
  SB_TRY(sb_system_set_load(arena, load, system));
  return find_kernel(arena, system);
}

sb_status sb_system_renew(sb_arena *arena, const sb_system *old, sb_storage storage,
                          sb_system *system) {
  const sb_discretization *d = old->discretization;
  *system = *old;
  system->symmetric = sb_is_symmetric(&d->momentum);
  system->interfaces = (sb_csr){0};
  system->a_stencils = NULL;
  if (storage == SB_ASSEMBLED) {
    SB_TRY(sb_assemble_matrix(arena, d, &d->momentum, &system->blocks.a));
    SB_TRY(sb_sliced_operator(arena, &system->blocks.a, &system->a));
  } else
    SB_TRY(create_velocity_block(arena, storage, system));
  return sb_saddle_operator(arena, system->a, system->b, system->bt, &system->saddle);
}

sb_status sb_system_order(sb_arena *arena, const sb_system *system, sb_block_choice blocks,
                          sb_index **order) {
  *order = NULL;
  return system->discretization ? sb_elimination_order(arena, system->discretization, blocks, order)
                                : SB_OK;
}
