/* p = −M_Q⁻¹ r_p, then u = M_A⁻¹(r_u − Bᵀp).
 *
 * The augmented form does that for the system with A + γ DᵀWD, where W = ∫ cν φφ. With convection W
 * grows to ∫ (cν + ρUL) φφ, so that γ keeps its effect at any Reynolds number. That system is this
 * one with −γ DᵀW Q⁻¹ times its last rows added to its first. The preconditioner adds them itself,
 * so the outer iteration stays on the original system and its residual. */
#include "core/solvers/vocabulary.h"

#include "core/linalg/product.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/system/divergence.h"

typedef struct {
  const sb_system *system;
  sb_operator velocity, pressure;
  double *rhs;
  double gamma;
  sb_divergence_tools tools;
  sb_operator w;
  double *work[2];
} triangle;

/* Adds γ Q⁻¹WQ⁻¹r_p to `minus_p`, and sets rhs = r_u − γ DᵀW Q⁻¹r_p. */
static sb_status augment(const triangle *t, const double *r, double *minus_p, double *rhs) {
  const sb_index n_u = t->system->n_u;
  SB_TRY(sb_apply(&t->tools.mass_inverse, r + n_u, t->work[0]));
  SB_TRY(sb_apply(&t->w, t->work[0], t->work[1]));
  SB_TRY(sb_apply(&t->tools.mass_inverse, t->work[1], t->work[0]));
  sb_axpby(t->system->n_p, t->gamma, t->work[0], 1, minus_p);
  SB_TRY(sb_apply(&t->tools.transpose, t->work[1], rhs));
  sb_axpby(n_u, 1, r, -t->gamma, rhs);
  return SB_OK;
}

static sb_status apply(void *context, const double *r, double *x) {
  const triangle *t = context;
  const sb_index n_u = t->system->n_u;
  double *p = x + n_u;
  SB_TRY(sb_apply(&t->pressure, r + n_u, p));
  if (t->gamma > 0)
    SB_TRY(augment(t, r, p, x));
  SB_TRY(sb_apply(&t->system->bt, p, t->rhs));
  sb_axpby(n_u, 1, t->gamma > 0 ? x : r, 1, t->rhs);
  sb_scale(t->system->n_p, -1, p, p);
  return sb_apply(&t->velocity, t->rhs, x);
}

static sb_status build(sb_arena *arena, sb_part *part, triangle *t, const sb_target *velocity) {
  const sb_target q = sb_system_target(t->system, SB_MASS_MATRIX);
  SB_ALLOC(arena, t->rhs, t->system->n_u);
  SB_TRY(sb_part_inside(arena, part, 0, velocity, &t->velocity));
  part->own = (sb_operator){t->system->saddle.rows, apply, t};
  return sb_part_inside(arena, part, 1, &q, &t->pressure);
}

static sb_status set_up_triangular(sb_arena *arena, sb_part *part) {
  const sb_target a = sb_system_target(part->target.system, SB_VISCOUS_MATRIX);
  triangle *t = NULL;
  SB_ALLOC(arena, t, 1);
  t->system = a.system;
  return build(arena, part, t, &a);
}

static sb_status set_up_augmented(sb_arena *arena, sb_part *part) {
  const sb_system *system = part->target.system;
  const sb_discretization *d = system->discretization;
  const double reynolds = d->inertia / (sb_stress_per_viscosity(&d->settings) * d->typical_nu);
  sb_arena *scratch = NULL;
  triangle *t = NULL;
  sb_csr *matrix = NULL;
  sb_csr w;
  sb_csr term;
  SB_ALLOC(arena, t, 1);
  SB_ALLOC(arena, matrix, 1);
  *t = (triangle){.system = system, .gamma = part->recipe->options[0] * (1 + reynolds)};
  SB_ALLOC(arena, t->work[0], system->n_p);
  SB_ALLOC(arena, t->work[1], system->n_p);
  SB_TRY(sb_divergence_tools_create(arena, system, &t->tools));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_pressure_mass(scratch, system, SB_TIMES_VISCOSITY, &w));
  SB_TRY(sb_sliced_operator(arena, &w, &t->w));
  SB_TRY(sb_csr_sandwich(scratch, &t->tools.matrix, &w, &term));
  SB_TRY(sb_csr_copy_values(arena, &system->blocks.a, matrix));
  sb_csr_add(t->gamma, &term, 0, matrix);
  sb_arena_free(scratch);
  sb_target augmented = {
      .kind = SB_AUGMENTED_MATRIX, .system = system, .matrix = matrix, .gamma = t->gamma};
  SB_TRY(sb_sliced_operator(arena, matrix, &augmented.product));
  return build(arena, part, t, &augmented);
}

const sb_part_type sb_part_triangular = {
    .name = "triangular",
    .summary = "the upper block-triangular form",
    .role = SB_WHOLE_PRECONDITIONER,
    .traits = SB_APPROXIMATE | SB_UNSYMMETRIC | SB_COUPLES_BLOCKS,
    .arguments = {{"VELOCITY", SB_BLOCK}, {"PRESSURE", SB_PRESSURE_PLACE}},
    .setup = set_up_triangular};

const sb_part_type sb_part_augmented = {
    .name = "augmented",
    .summary = "the triangular form of the augmented Lagrangian",
    .role = SB_WHOLE_PRECONDITIONER,
    .traits = SB_APPROXIMATE | SB_UNSYMMETRIC | SB_COUPLES_BLOCKS | SB_NEEDS_MATRIX,
    .arguments = {{"VELOCITY", SB_BLOCK}, {"PRESSURE", SB_PRESSURE_PLACE}},
    .options = {{"gamma", "the weight of the divergence, as a multiple of the viscosity", 1000, 0,
                 1e8}},
    .setup = set_up_augmented};
