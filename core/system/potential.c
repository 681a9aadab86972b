#include "core/system/potential.h"

#include "core/discretization/de_rham.h"
#include "core/kronecker/diagonalization.h"
#include "core/krylov/pcg.h"
#include "core/linalg/builder.h"
#include "core/linalg/cholesky.h"
#include "core/linalg/compose.h"
#include "core/linalg/product.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/system/divergence.h"

enum { MASS_ITERATIONS = 500 };

/* With W = diag(∫φ_i), W D = Δ V: Δ takes plain differences, and V weighs each component by the
 * integrals across it. Let E = Δ V⁻¹, for the velocities inside the patches. Then E Dᵀ W is the
 * five-point Laplacian N of each patch with free ends, which cosines diagonalize. That leaves a
 * constant on each patch. Those are fitted to the velocities on the patches' sides, with their own
 * E and L = Δ Δᵀ, by F = Z (ZᵀLZ)⁻¹Zᵀ. */
struct sb_potential {
  const sb_system *system;
  sb_operator e, e_transpose, laplacian_inverse;
  struct {
    sb_csr e, e_transpose, laplacian; /* without rows on a box */
    sb_operator inverse;              /* of ZᵀLZ */
    double *sums, *constants;         /* for each patch */
    double *level;                    /* for each pressure */
  } sides;
  sb_pcg mass;
  sb_operator divergence, gradient; /* for the projections */
  double *work[2];
};

static void keep_signs(const sb_band *band) {
  for (sb_index i = 0; i < band->rows; i++)
    for (sb_index j = sb_band_first(band, i); j < sb_band_end(band, i); j++)
      *sb_band_at(band, i, j) = copysign(1, *sb_band_at(band, i, j));
}

static sb_status invert_patch(sb_arena *arena, const sb_space *space, sb_operator *inverse) {
  sb_kronecker_term laplacian[SB_MAX_DIM] = {{0}};
  sb_eigenbasis bases[SB_MAX_DIM];
  SB_ASSUME(space->dim <= SB_MAX_DIM);
  for (int c = 0; c < space->dim; c++) {
    sb_band difference;
    sb_band transpose;
    SB_TRY(sb_derivative_band(arena, &space->axis[c], &difference));
    keep_signs(&difference);
    SB_TRY(sb_band_transpose(arena, &difference, &transpose));
    for (int d = 0; d < space->dim; d++)
      SB_TRY(d == c ? sb_band_product(arena, &difference, &transpose, &laplacian[c].band[d])
                    : sb_band_identity(arena, space->pressure.size[d], &laplacian[c].band[d]));
    if (c > 0 && space->pressure.size[c] == space->pressure.size[0])
      bases[c] = bases[0];
    else
      SB_TRY(sb_cosine_basis(arena, space->pressure.size[c], &bases[c]));
  }
  return sb_diagonalized_inverse(arena, &(sb_kronecker_sum){space->dim, space->dim, laplacian},
                                 bases, true, inverse);
}

static sb_status box_differences(sb_arena *arena, const sb_space *space, sb_potential *p) {
  sb_kronecker_sum e;
  SB_TRY(sb_divergence_sum(arena, space, 1, &e));
  for (int c = 0; c < space->dim; c++)
    for (int d = 0; d < space->dim; d++) {
      const sb_band *band = &e.terms[c].band[d];
      if (d == c)
        keep_signs(band);
      else
        for (sb_index i = 0; i < band->rows; i++)
          *sb_band_at(band, i, i) = 1 / sb_bspline_integral(&space->axis[d].basis[SB_LOW], i);
    }
  return sb_kronecker_pair(arena, &e, &p->e, &p->e_transpose);
}

static void mark_side_velocities(const sb_patch *patch, bool *on_side) {
  SB_ASSUME(patch->space.dim <= SB_MAX_DIM);
  for (int c = 0; c < patch->space.dim; c++) {
    const sb_field *field = &patch->space.velocity[c];
    for (sb_index i = 0; i < field->count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(field, i, index);
      const sb_index unknown = sb_link_target(sb_link_at(patch->velocity, field->offset + i));
      if (unknown >= 0 && (index[c] == 0 || index[c] == patch->space.pressure.size[c]))
        on_side[unknown] = true;
    }
  }
}

typedef struct {
  const sb_csr *matrix;
  const sb_discretization *discretization;
} grounding;

/* On a closed piece ZᵀLZ is singular. Adding 1 to its last diagonal entry changes no solution. */
static void ground_row(const void *context, sb_index number, const sb_row *row) {
  const grounding *g = context;
  const sb_patch *patch = &g->discretization->patches[number];
  const sb_ranges closed = g->discretization->closed;
  for (sb_index e = g->matrix->start[number]; e < g->matrix->start[number + 1]; e++)
    sb_row_add(row, g->matrix->column[e], g->matrix->value[e]);
  for (int i = 0; i < closed.count; i++)
    if (closed.at[i].end == patch->first_pressure + patch->space.n_p)
      sb_row_add(row, number, 1);
}

static sb_status factor_constants(sb_arena *arena, sb_arena *scratch, sb_potential *p) {
  const sb_discretization *d = p->system->discretization;
  sb_csr z;
  sb_csr sums;
  sb_csr matrix;
  SB_TRY(sb_csr_diagonal(scratch, d->n_p, NULL, &z));
  z.columns = d->patch_count;
  for (int patch = 0; patch < d->patch_count; patch++)
    for (sb_index i = 0; i < d->patches[patch].space.n_p; i++)
      z.column[d->patches[patch].first_pressure + i] = patch;
  SB_TRY(sb_csr_sandwich(scratch, &z, &p->sides.laplacian, &sums));
  SB_TRY(sb_csr_build(scratch, d->patch_count, d->patch_count, ground_row, &(grounding){&sums, d},
                      &matrix));
  matrix.symmetric = sums.symmetric;
  SB_ALLOC(arena, p->sides.level, d->n_p);
  SB_ALLOC(arena, p->sides.sums, d->patch_count);
  SB_ALLOC(arena, p->sides.constants, d->patch_count);
  return sb_cholesky_operator(arena, &matrix, NULL, &p->sides.inverse);
}

static sb_status domain_differences(sb_arena *arena, sb_potential *p) {
  const sb_discretization *d = p->system->discretization;
  sb_arena *scratch = NULL;
  bool *on_side = NULL;
  bool *marked = NULL;
  sb_csr e;
  sb_csr part;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_divergence_matrix(scratch, d, &e));
  SB_ALLOC(scratch, on_side, d->n_u);
  SB_ALLOC(scratch, marked, sb_csr_entries(&e));
  for (int patch = 0; patch < d->patch_count; patch++)
    mark_side_velocities(&d->patches[patch], on_side);
  for (sb_index row = 0; row < e.rows; row++)
    for (sb_index i = e.start[row]; i < e.start[row + 1]; i++) {
      e.value[i] = 1 / (p->system->pressure_weights[row] * e.value[i]);
      marked[i] = !on_side[e.column[i]];
    }
  SB_TRY(sb_csr_select(scratch, &e, marked, &part));
  SB_TRY(sb_sliced_pair(arena, &part, &p->e, &p->e_transpose));
  for (sb_index i = 0; i < sb_csr_entries(&e); i++)
    marked[i] = !marked[i];
  SB_TRY(sb_csr_select(arena, &e, marked, &p->sides.e));
  SB_TRY(sb_csr_transpose(arena, &p->sides.e, &p->sides.e_transpose));
  SB_TRY(sb_csr_copy_values(scratch, &p->sides.e, &part));
  for (sb_index i = 0; i < sb_csr_entries(&part); i++)
    part.value[i] = copysign(1, part.value[i]);
  SB_TRY(sb_poisson_matrix(arena, &part, NULL, (sb_ranges){0}, &p->sides.laplacian));
  SB_TRY(factor_constants(arena, scratch, p));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_potential_create(sb_arena *arena, const sb_system *system, double tolerance,
                              sb_potential **potential) {
  const sb_discretization *d = system->discretization;
  sb_potential *p = NULL;
  sb_diagonal_block *patches = NULL;
  SB_ALLOC(arena, p, 1);
  *p = (sb_potential){system,
                      .mass = {system->plain_q, system->plain_q_fit, tolerance, MASS_ITERATIONS}};
  SB_ALLOC(arena, patches, d->patch_count);
  for (int i = 0; i < d->patch_count; i++) {
    patches[i].first = d->patches[i].first_pressure;
    SB_TRY(invert_patch(arena, &d->patches[i].space, &patches[i].op));
  }
  SB_TRY(sb_blocks_operator(arena, patches, d->patch_count, &p->laplacian_inverse));
  SB_TRY(sb_is_box(d) ? box_differences(arena, &d->patches->space, p)
                      : domain_differences(arena, p));
  SB_ALLOC(arena, p->work[0], system->n_p);
  SB_ALLOC(arena, p->work[1], system->n_p);
  *potential = p;
  return sb_pcg_prepare(arena, &p->mass);
}

/* y += F x */
static sb_status add_constants(const sb_potential *p, const double *x, double *y) {
  const sb_discretization *d = p->system->discretization;
  for (int patch = 0; patch < d->patch_count; patch++) {
    double sum = 0;
    for (sb_index i = 0; i < d->patches[patch].space.n_p; i++)
      sum += x[d->patches[patch].first_pressure + i];
    p->sides.sums[patch] = sum;
  }
  SB_TRY(sb_apply(&p->sides.inverse, p->sides.sums, p->sides.constants));
  for (int patch = 0; patch < d->patch_count; patch++)
    for (sb_index i = 0; i < d->patches[patch].space.n_p; i++)
      y[d->patches[patch].first_pressure + i] += p->sides.constants[patch];
  return SB_OK;
}

/* A q with Dᵀq = r, in the work space. */
static sb_status undo_gradient(const sb_potential *p, const double *r, double **result) {
  double *misfit = p->work[0];
  double *q = p->work[1];
  SB_TRY(sb_apply(&p->e, r, misfit));
  SB_TRY(sb_apply(&p->laplacian_inverse, misfit, q));
  if (p->sides.e.rows) {
    sb_csr_multiply(&p->sides.e, r, misfit);
    sb_csr_multiply_add(&p->sides.laplacian, -1, q, misfit);
    SB_TRY(add_constants(p, misfit, q));
  }
  sb_multiply(p->system->n_p, p->system->pressure_weights, q, q);
  *result = q;
  return SB_OK;
}

/* The transpose of that, for a divergence in the first work vector: each patch's total flows
 * through the sides, and the rest inside it. */
static sb_status undo_divergence(const sb_potential *p, double *u) {
  double *source = p->work[0];
  double *q = p->work[1];
  double *constants = p->sides.level;
  sb_multiply(p->system->n_p, p->system->pressure_weights, source, source);
  if (constants) {
    sb_zero(p->system->n_p, constants);
    SB_TRY(add_constants(p, source, constants));
    sb_csr_multiply_add(&p->sides.laplacian, -1, constants, source);
  }
  SB_TRY(sb_apply(&p->laplacian_inverse, source, q));
  SB_TRY(sb_apply(&p->e_transpose, q, u));
  if (constants)
    sb_csr_multiply_add(&p->sides.e_transpose, 1, constants, u);
  return SB_OK;
}

/* B = −stress factor × the plain mass matrix × D. */
static void remove_factor(const sb_potential *p, double *x) {
  sb_scale(p->system->n_p, -1 / sb_stress_factor(&p->system->discretization->settings), x, x);
}

sb_status sb_potential_pressure(sb_potential *potential, const double *r, double *p) {
  double *q = NULL;
  SB_TRY(undo_gradient(potential, r, &q));
  remove_factor(potential, q);
  return sb_pcg_solve(&potential->mass, q, p);
}

sb_status sb_potential_velocity(sb_potential *potential, const double *g, double *u) {
  SB_TRY(sb_pcg_solve(&potential->mass, g, potential->work[0]));
  remove_factor(potential, potential->work[0]);
  return undo_divergence(potential, u);
}

static sb_status remove_divergence(void *context, const double *u, double *solenoidal) {
  const sb_potential *p = context;
  SB_TRY(sb_apply(&p->divergence, u, p->work[0]));
  SB_TRY(undo_divergence(p, solenoidal));
  sb_axpby(p->system->n_u, 1, u, -1, solenoidal);
  return SB_OK;
}

static sb_status remove_gradient(void *context, const double *r, double *rest) {
  const sb_potential *p = context;
  double *q = NULL;
  SB_TRY(undo_gradient(p, r, &q));
  SB_TRY(sb_apply(&p->gradient, q, rest));
  sb_axpby(p->system->n_u, 1, r, -1, rest);
  return SB_OK;
}

sb_status sb_solenoidal_projection(sb_arena *arena, sb_potential *potential,
                                   sb_operator *projection, sb_operator *transpose) {
  const sb_system *system = potential->system;
  *projection = (sb_operator){system->n_u, remove_divergence, potential};
  *transpose = (sb_operator){system->n_u, remove_gradient, potential};
  return sb_divergence_pair(arena, system->discretization, 1, &potential->divergence,
                            &potential->gradient);
}
