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

/* What a mass solve leaves, the next cycle of the refinement takes up. */
static const double mass_tolerance = 1e-9;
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

sb_status sb_potential_create(sb_arena *arena, const sb_system *system, sb_potential **potential) {
  const sb_discretization *d = system->discretization;
  sb_potential *p = NULL;
  sb_diagonal_block *patches = NULL;
  SB_ALLOC(arena, p, 1);
  *p = (sb_potential){
      system, .mass = {system->plain_q, system->plain_q_fit, mass_tolerance, MASS_ITERATIONS}};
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

static void weigh(const sb_potential *p, double *x) {
  const sb_system *system = p->system;
  sb_multiply(system->n_p, system->pressure_weights, x, x);
  sb_scale(system->n_p, -1 / sb_stress_factor(&system->discretization->settings), x, x);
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

sb_status sb_potential_pressure(sb_potential *potential, const double *r, double *p) {
  double *misfit = potential->work[0];
  double *q = potential->work[1];
  SB_TRY(sb_apply(&potential->e, r, misfit));
  SB_TRY(sb_apply(&potential->laplacian_inverse, misfit, q));
  if (potential->sides.e.rows) {
    sb_csr_multiply(&potential->sides.e, r, misfit);
    sb_csr_multiply_add(&potential->sides.laplacian, -1, q, misfit);
    SB_TRY(add_constants(potential, misfit, q));
  }
  weigh(potential, q);
  return sb_pcg_solve(&potential->mass, q, p);
}

/* The transpose of that: each patch's total flows through the sides, and the rest inside it. */
sb_status sb_potential_velocity(sb_potential *potential, const double *g, double *u) {
  double *source = potential->work[0];
  double *q = potential->work[1];
  double *constants = potential->sides.level;
  SB_TRY(sb_pcg_solve(&potential->mass, g, source));
  weigh(potential, source);
  if (constants) {
    sb_zero(potential->system->n_p, constants);
    SB_TRY(add_constants(potential, source, constants));
    sb_csr_multiply_add(&potential->sides.laplacian, -1, constants, source);
  }
  SB_TRY(sb_apply(&potential->laplacian_inverse, source, q));
  SB_TRY(sb_apply(&potential->e_transpose, q, u));
  if (constants)
    sb_csr_multiply_add(&potential->sides.e_transpose, 1, constants, u);
  return SB_OK;
}
