#include "core/system/system.h"

#include "core/discretization/de_rham.h"
#include "core/krylov/pcg.h"
#include "core/linalg/compose.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/matrix_free/matrix_free.h"

enum { KERNEL_MAX_ITERATIONS = 2000, STENCIL_ENTRIES = 1500000 };
static const double kernel_tolerance = 1e-16;

/* Stencils hold one triangle, which pays once a patch's matrix is far beyond the second cache. */
static sb_status viscous_operator(sb_arena *arena, sb_system *system) {
  const sb_discretization *d = system->discretization;
  sb_grid_matrix *stencils = NULL;
  if (!d || sb_csr_entries(&system->blocks.a) / d->patch_count < STENCIL_ENTRIES)
    return sb_sliced_operator(arena, &system->blocks.a, &system->a);
  SB_ALLOC(arena, stencils, 1);
  SB_TRY(sb_grid_matrix_split(arena, d, SB_ON_VELOCITY, &system->blocks.a, stencils));
  system->a = sb_grid_operator(stencils);
  return SB_OK;
}

static sb_status wrap(sb_arena *arena, const sb_discretization *discretization,
                      const sb_blocks *blocks, sb_system *system) {
  *system = (sb_system){.discretization = discretization,
                        .n_u = blocks->a.rows,
                        .n_p = blocks->b.rows,
                        .blocks = *blocks};
  SB_TRY(sb_sliced_pair(arena, &blocks->b, &system->b, &system->bt));
  SB_TRY(viscous_operator(arena, system));
  SB_TRY(sb_sliced_operator(arena, &blocks->q, &system->q));
  return sb_saddle_operator(arena, system->a, system->b, system->bt, &system->saddle);
}

sb_status sb_system_wrap(sb_arena *arena, const sb_blocks *blocks, sb_system *system) {
  return wrap(arena, NULL, blocks, system);
}

static sb_status find_kernel(sb_arena *arena, sb_system *system) {
  const sb_discretization *discretization = system->discretization;
  sb_arena *scratch = NULL;
  system->closed = discretization->closed;
  SB_TRY(sb_pressure_weights(arena, discretization, &system->pressure_weights));
  SB_TRY(sb_fitted_mass_create(arena, discretization, &system->fitted_mass));
  system->plain_q_fit = system->fitted_mass.inverse;
  if (discretization->settings.problem->viscosity)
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

static sb_status by_stencils(sb_arena *arena, const sb_discretization *discretization,
                             sb_unknowns unknowns, const sb_csr *interfaces, sb_operator *product,
                             const sb_grid_matrix **stencils) {
  sb_grid_matrix *matrix = NULL;
  SB_ALLOC(arena, matrix, 1);
  SB_TRY(sb_grid_matrix_assemble(arena, discretization, unknowns, interfaces, matrix));
  *product = sb_grid_operator(matrix);
  *stencils = matrix;
  return SB_OK;
}

/* Q_ν without the factor of a viscosity that varies. */
static sb_status plain_mass(sb_arena *arena, const sb_discretization *d, sb_operator q,
                            sb_operator *plain_q) {
  const sb_grid_matrix *stencils = NULL;
  sb_discretization *plain = NULL;
  *plain_q = q;
  if (!d->settings.problem->viscosity)
    return SB_OK;
  SB_ALLOC(arena, plain, 1);
  *plain = *d;
  SB_ALLOC(arena, plain->patches, d->patch_count);
  for (int p = 0; p < d->patch_count; p++) {
    plain->patches[p] = d->patches[p];
    plain->patches[p].viscosity.at = NULL;
  }
  return by_stencils(arena, plain, SB_ON_PRESSURE, NULL, plain_q, &stencils);
}

sb_status sb_system_assemble(sb_arena *arena, const sb_discretization *discretization,
                             sb_system *system) {
  sb_blocks blocks;
  SB_TRY(sb_assembly_fits(discretization));
  SB_TRY(sb_assemble(arena, discretization, SB_ALL_TERMS, &blocks));
  SB_TRY(wrap(arena, discretization, &blocks, system));
  SB_TRY(sb_system_set_load(arena, &blocks, system));
  SB_TRY(plain_mass(arena, discretization, system->q, &system->plain_q));
  return find_kernel(arena, system);
}

sb_status sb_assemble_load(sb_arena *arena, const sb_discretization *discretization,
                           sb_blocks *load) {
  SB_TRY(sb_assemble(arena, discretization, SB_SIDE_DATA, load));
  return sb_add_force(arena, discretization, load->f);
}

static sb_status scaled_divergence(sb_arena *arena, const sb_discretization *discretization,
                                   sb_operator *divergence, sb_operator *gradient) {
  const double scale = -sb_stress_factor(&discretization->settings);
  sb_kronecker_sum sum;
  sb_csr matrix;
  if (sb_is_box(discretization)) {
    SB_TRY(sb_divergence_sum(arena, &discretization->patches->space, scale, &sum));
    return sb_kronecker_pair(arena, &sum, divergence, gradient);
  }
  SB_TRY(sb_divergence_matrix(arena, discretization, &matrix));
  sb_scale(sb_csr_entries(&matrix), scale, matrix.value, matrix.value);
  return sb_sliced_pair(arena, &matrix, divergence, gradient);
}

static sb_status create_forms(sb_arena *arena, sb_storage storage, sb_system *system,
                              sb_forms *forms) {
  const sb_discretization *d = system->discretization;
  SB_TRY(storage == SB_BY_STENCILS
             ? by_stencils(arena, d, SB_ON_VELOCITY, sb_known_interfaces(system), &forms->a,
                           &system->a_stencils)
             : sb_domain_forms(arena, d, &system->interfaces,
                               storage == SB_LEAN ? SB_REPEAT_GEOMETRY : SB_STORE_GEOMETRY, forms));
  if (storage == SB_MATRIX_FREE)
    return SB_OK;
  SB_TRY(by_stencils(arena, d, SB_ON_PRESSURE, NULL, &forms->q, &system->q_stencils));
  return plain_mass(arena, d, forms->q, &forms->plain_q);
}

sb_status sb_system_matrix_free(sb_arena *arena, const sb_discretization *discretization,
                                sb_storage storage, const sb_blocks *load, sb_system *system) {
  sb_blocks joints = {0};
  sb_forms forms;
  sb_operator divergence;
  sb_operator gradient;
  if (!sb_is_single(discretization))
    SB_TRY(sb_assemble(arena, discretization, SB_INTERFACES, &joints));
  *system = (sb_system){.discretization = discretization,
                        .n_u = discretization->n_u,
                        .n_p = discretization->n_p,
                        .interfaces = joints.a};
  SB_TRY(create_forms(arena, storage, system, &forms));
  system->a = forms.a;
  system->q = forms.q;
  system->plain_q = forms.plain_q;
  SB_TRY(scaled_divergence(arena, discretization, &divergence, &gradient));
  SB_TRY(sb_product_operator(arena, forms.plain_q, divergence, &system->b));
  SB_TRY(sb_product_operator(arena, gradient, forms.plain_q, &system->bt));
  SB_TRY(sb_saddle_operator(arena, system->a, system->b, system->bt, &system->saddle));
  SB_TRY(sb_system_set_load(arena, load, system));
  return find_kernel(arena, system);
}

sb_status sb_system_order(sb_arena *arena, const sb_system *system, sb_block_choice blocks,
                          sb_index **order) {
  *order = NULL;
  return system->discretization ? sb_elimination_order(arena, system->discretization, blocks, order)
                                : SB_OK;
}
