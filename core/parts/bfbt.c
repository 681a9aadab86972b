/* Weighted BFBT (Rudi, Stadler and Ghattas), with B = −Q D taken apart:
 * M_Q⁻¹ = Q⁻¹L⁻¹(D C⁻¹A C⁻¹Dᵀ)L⁻¹Q⁻¹, where L = D C⁻¹Dᵀ and C is the diagonal of ∫ √ν u·v.
 * That says nothing of the constant pressure, which gets the value of Q_ν⁻¹. */
#include "core/solvers/vocabulary.h"

#include "core/linalg/product.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/system/divergence.h"

typedef struct {
  const sb_system *system;
  sb_divergence_tools tools;
  sb_operator poisson_inverse;
  double *weights; /* C⁻¹ */
  double *velocity[2], *pressure;
  double constant_energy;
} bfbt;

static sb_status apply(void *context, const double *r, double *p) {
  const bfbt *b = context;
  const sb_system *s = b->system;
  SB_TRY(sb_apply(&b->tools.mass_inverse, r, p));
  sb_project_out(s->n_p, s->pressure_weights, s->pressure_weights, p);
  SB_TRY(sb_apply(&b->poisson_inverse, p, b->pressure));
  SB_TRY(sb_apply(&b->tools.transpose, b->pressure, b->velocity[0]));
  sb_multiply(s->n_u, b->weights, b->velocity[0], b->velocity[0]);
  SB_TRY(sb_apply(&s->a, b->velocity[0], b->velocity[1]));
  sb_multiply(s->n_u, b->weights, b->velocity[1], b->velocity[1]);
  SB_TRY(sb_apply(&b->tools.forward, b->velocity[1], p));
  SB_TRY(sb_apply(&b->poisson_inverse, p, b->pressure));
  sb_project_out(s->n_p, s->pressure_weights, s->pressure_weights, b->pressure);
  SB_TRY(sb_apply(&b->tools.mass_inverse, b->pressure, p));
  sb_axpby(s->n_p, sb_dot(s->n_p, s->kernel, r) / b->constant_energy, s->kernel, 1, p);
  return SB_OK;
}

/* Doubling one diagonal entry makes it regular, and changes no solution for a vector in its range.
 */
static sb_status poisson_matrix(sb_arena *arena, const bfbt *b, sb_csr *matrix) {
  sb_csr transpose;
  sb_csr weights;
  SB_TRY(sb_csr_transpose(arena, &b->tools.matrix, &transpose));
  SB_TRY(sb_csr_diagonal(arena, b->system->n_u, b->weights, &weights));
  SB_TRY(sb_csr_sandwich(arena, &transpose, &weights, matrix));
  *sb_csr_find(matrix, matrix->rows - 1, matrix->rows - 1) *= 2;
  return SB_OK;
}

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_system *system = part->target.system;
  bfbt *b = NULL;
  sb_csr *matrix = NULL;
  SB_ALLOC(arena, b, 1);
  SB_ALLOC(arena, matrix, 1);
  b->system = system;
  SB_ALLOC(arena, b->velocity[0], system->n_u);
  SB_ALLOC(arena, b->velocity[1], system->n_u);
  SB_ALLOC(arena, b->pressure, system->n_p);
  SB_TRY(sb_divergence_tools_create(arena, system, &b->tools));
  SB_TRY(sb_velocity_mass_diagonal(arena, system->discretization, &b->weights));
  for (sb_index i = 0; i < system->n_u; i++)
    b->weights[i] = 1 / b->weights[i];
  SB_TRY(sb_apply(&system->q, system->kernel, b->pressure));
  b->constant_energy = sb_dot(system->n_p, system->kernel, b->pressure);
  SB_TRY(poisson_matrix(arena, b, matrix));
  sb_target poisson = {
      .kind = SB_POISSON_MATRIX, .system = system, .matrix = matrix, .weights = b->weights};
  SB_TRY(sb_sliced_operator(arena, matrix, &poisson.product));
  part->own = (sb_operator){system->n_p, apply, b};
  return sb_part_inside(arena, part, 0, &poisson, &b->poisson_inverse);
}

const sb_part_type sb_part_bfbt = {.name = "bfbt",
                                   .summary =
                                       "weighted BFBT; its block solves the Poisson problems",
                                   .role = SB_PRESSURE_PLACE,
                                   .traits = SB_APPROXIMATE | SB_NEEDS_MATRIX,
                                   .arguments = {{"BLOCK", SB_BLOCK}},
                                   .setup = set_up};
