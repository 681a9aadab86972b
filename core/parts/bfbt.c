/* Weighted BFBT (Rudi, Stadler and Ghattas), with B = −Q D taken apart:
 * M_Q⁻¹ = Q⁻¹L⁻¹(D C⁻¹A C⁻¹Dᵀ)L⁻¹Q⁻¹, where L = D C⁻¹Dᵀ and C is the diagonal of ∫ √ν u·v.
 * That says nothing of the constant pressure, which gets the value of Q_ν⁻¹. */
#include "core/solvers/vocabulary.h"

#include "core/assembly/mass_diagonal.h"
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
  double *constant_energy; /* of each closed piece */
} bfbt;

static sb_status apply(void *context, const double *r, double *p) {
  const bfbt *b = context;
  const sb_system *s = b->system;
  SB_TRY(sb_apply(&b->tools.mass_inverse, r, p));
  sb_project_ranges(s->closed, s->pressure_weights, s->pressure_weights, p);
  SB_TRY(sb_apply(&b->poisson_inverse, p, b->pressure));
  SB_TRY(sb_apply(&b->tools.transpose, b->pressure, b->velocity[0]));
  sb_multiply(s->n_u, b->weights, b->velocity[0], b->velocity[0]);
  SB_TRY(sb_apply(&s->a, b->velocity[0], b->velocity[1]));
  sb_multiply(s->n_u, b->weights, b->velocity[1], b->velocity[1]);
  SB_TRY(sb_apply(&b->tools.forward, b->velocity[1], p));
  SB_TRY(sb_apply(&b->poisson_inverse, p, b->pressure));
  sb_project_ranges(s->closed, s->pressure_weights, s->pressure_weights, b->pressure);
  SB_TRY(sb_apply(&b->tools.mass_inverse, b->pressure, p));
  for (int i = 0; i < s->closed.count; i++) {
    const sb_index first = s->closed.at[i].begin;
    const sb_index count = s->closed.at[i].end - first;
    sb_axpby(count, sb_dot(count, s->kernel + first, r + first) / b->constant_energy[i],
             s->kernel + first, 1, p + first);
  }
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
  SB_ALLOC(arena, b->constant_energy, system->closed.count);
  if (system->kernel)
    SB_TRY(sb_apply(&system->q, system->kernel, b->pressure));
  for (int i = 0; i < system->closed.count; i++) {
    const sb_range range = system->closed.at[i];
    b->constant_energy[i] =
        sb_dot(range.end - range.begin, system->kernel + range.begin, b->pressure + range.begin);
  }
  SB_TRY(sb_poisson_matrix(arena, &b->tools.matrix, b->weights, system->closed, matrix));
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
