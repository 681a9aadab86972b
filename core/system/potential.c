#include "core/system/potential.h"

#include "core/krylov/pcg.h"
#include "core/linalg/cholesky.h"
#include "core/linalg/product.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/operators/complex.h"
#include "core/system/divergence.h"
#include "core/tensor/diagonalization.h"

/* What a mass solve leaves, the next sweep of the refinement takes up. */
static const double mass_tolerance = 1e-9;
enum { MASS_ITERATIONS = 500 };

/* With W = diag(∫φ_i), W D = Δ V: Δ takes plain differences, and V weighs each component by the
 * integrals across it. Then E = Δ V⁻¹ gives E Dᵀ W = Δ Δᵀ, the five-point Laplacian. */
struct sb_potential {
  const sb_system *system;
  sb_operator e, e_transpose, laplacian_inverse;
  sb_pcg mass;
  double *work[2];
};

static sb_status add_direction(sb_arena *arena, const sb_space *space, int c, sb_kronecker_term *e,
                               sb_kronecker_term *laplacian) {
  for (int d = 0; d < space->dim; d++) {
    const sb_bspline *low = &space->axis[d].basis[SB_LOW];
    const sb_band *band = &e->band[d];
    for (sb_index i = 0; i < band->rows; i++)
      for (sb_index j = sb_band_first(band, i); j < sb_band_end(band, i); j++)
        *sb_band_at(band, i, j) =
            d == c ? copysign(1, *sb_band_at(band, i, j)) : 1 / sb_bspline_integral(low, i);
    sb_band transpose;
    SB_TRY(sb_band_transpose(arena, band, &transpose));
    SB_TRY(d == c ? sb_band_product(arena, band, &transpose, &laplacian->band[d])
                  : sb_band_identity(arena, band->rows, &laplacian->band[d]));
  }
  return SB_OK;
}

static sb_status diagonalize(sb_arena *arena, const sb_space *space, sb_potential *p) {
  sb_kronecker_sum e;
  sb_kronecker_term laplacian[SB_MAX_DIM] = {{0}};
  sb_eigenbasis bases[SB_MAX_DIM];
  SB_TRY(sb_divergence_sum(arena, space, 1, &e));
  for (int c = 0; c < space->dim; c++) {
    SB_TRY(add_direction(arena, space, c, &e.terms[c], &laplacian[c]));
    if (c > 0 && space->pressure.size[c] == space->pressure.size[0])
      bases[c] = bases[0];
    else
      SB_TRY(sb_cosine_basis(arena, space->pressure.size[c], &bases[c]));
  }
  SB_TRY(sb_kronecker_pair(arena, &e, &p->e, &p->e_transpose));
  return sb_diagonalized_inverse(arena, &(sb_kronecker_sum){space->dim, space->dim, laplacian},
                                 bases, true, &p->laplacian_inverse);
}

static sb_status factor(sb_arena *arena, sb_potential *p) {
  const sb_system *system = p->system;
  sb_arena *scratch = NULL;
  sb_csr difference;
  sb_csr e;
  sb_csr laplacian;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_divergence_matrix(scratch, system->discretization, &difference));
  SB_TRY(sb_csr_copy_values(scratch, &difference, &e));
  for (sb_index row = 0; row < e.rows; row++)
    for (sb_index i = e.start[row]; i < e.start[row + 1]; i++) {
      const double entry = system->pressure_weights[row] * e.value[i];
      difference.value[i] = copysign(1, entry);
      e.value[i] = 1 / entry;
    }
  SB_TRY(sb_sliced_pair(arena, &e, &p->e, &p->e_transpose));
  SB_TRY(sb_poisson_matrix(scratch, &difference, NULL, system->closed, &laplacian));
  SB_TRY(sb_cholesky_operator(arena, &laplacian, NULL, &p->laplacian_inverse));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_potential_create(sb_arena *arena, const sb_system *system, sb_potential **potential) {
  sb_potential *p = NULL;
  SB_ALLOC(arena, p, 1);
  *p = (sb_potential){
      system, .mass = {system->plain_q, system->plain_q_fit, mass_tolerance, MASS_ITERATIONS}};
  SB_TRY(sb_is_box(system->discretization)
             ? diagonalize(arena, &system->discretization->patches->space, p)
             : factor(arena, p));
  SB_ALLOC(arena, p->work[0], system->n_p);
  SB_ALLOC(arena, p->work[1], system->n_p);
  *potential = p;
  return sb_pcg_prepare(arena, &p->mass);
}

static void weigh(const sb_potential *p, double *x) {
  const sb_system *system = p->system;
  sb_multiply(system->n_p, system->pressure_weights, x, x);
  sb_scale(system->n_p, -1 / sb_stress_factor(&system->discretization->settings), x, x);
}

sb_status sb_potential_pressure(sb_potential *potential, const double *r, double *p) {
  SB_TRY(sb_apply(&potential->e, r, potential->work[0]));
  SB_TRY(sb_apply(&potential->laplacian_inverse, potential->work[0], potential->work[1]));
  weigh(potential, potential->work[1]);
  return sb_pcg_solve(&potential->mass, potential->work[1], p);
}

sb_status sb_potential_velocity(sb_potential *potential, const double *g, double *u) {
  SB_TRY(sb_pcg_solve(&potential->mass, g, potential->work[0]));
  weigh(potential, potential->work[0]);
  SB_TRY(sb_apply(&potential->laplacian_inverse, potential->work[0], potential->work[1]));
  return sb_apply(&potential->e_transpose, potential->work[1], u);
}
