#include "core/solvers/commuted.h"

#include "core/assembly/mass_diagonal.h"
#include "core/discretization/de_rham.h"
#include "core/linalg/sliced.h"
#include "core/system/divergence.h"

typedef struct {
  const sb_system *system;
  sb_operator n, mass_inverse, poisson_inverse, divergence, gradient;
  double *weights; /* C⁻¹ */
  double *velocity[2], *pressure;
} sandwich;

static sb_status apply(void *context, const double *r, double *p) {
  const sandwich *c = context;
  const sb_system *s = c->system;
  SB_TRY(sb_apply(&c->mass_inverse, r, p));
  sb_project_ranges(s->closed, s->pressure_weights, s->pressure_weights, p);
  SB_TRY(sb_apply(&c->poisson_inverse, p, c->pressure));
  SB_TRY(sb_apply(&c->gradient, c->pressure, c->velocity[0]));
  sb_multiply(s->n_u, c->weights, c->velocity[0], c->velocity[0]);
  SB_TRY(sb_apply(&c->n, c->velocity[0], c->velocity[1]));
  sb_multiply(s->n_u, c->weights, c->velocity[1], c->velocity[1]);
  SB_TRY(sb_apply(&c->divergence, c->velocity[1], p));
  SB_TRY(sb_apply(&c->poisson_inverse, p, c->pressure));
  sb_project_ranges(s->closed, s->pressure_weights, s->pressure_weights, c->pressure);
  return sb_apply(&c->mass_inverse, c->pressure, p);
}

sb_status sb_commute(sb_arena *arena, sb_part *part, sb_operator n, sb_operator mass_inverse,
                     sb_operator *commuted) {
  const sb_system *system = part->target.system;
  sandwich *c = NULL;
  sb_csr *matrix = NULL;
  sb_csr divergence;
  SB_ALLOC(arena, c, 1);
  *c = (sandwich){.system = system, .n = n, .mass_inverse = mass_inverse};
  SB_ALLOC(arena, c->velocity[0], system->n_u);
  SB_ALLOC(arena, c->velocity[1], system->n_u);
  SB_ALLOC(arena, c->pressure, system->n_p);
  SB_TRY(sb_divergence_matrix(arena, system->discretization, &divergence));
  SB_TRY(sb_sliced_pair(arena, &divergence, &c->divergence, &c->gradient));
  SB_TRY(sb_velocity_mass_diagonal(arena, system->discretization, &c->weights));
  for (sb_index i = 0; i < system->n_u; i++)
    c->weights[i] = 1 / c->weights[i];

  SB_ALLOC(arena, matrix, 1);
  SB_TRY(sb_poisson_matrix(arena, &divergence, c->weights, system->closed, matrix));
  sb_target poisson = {
      .kind = SB_POISSON_MATRIX, .system = system, .matrix = matrix, .weights = c->weights};
  SB_TRY(sb_sliced_operator(arena, matrix, &poisson.product));
  *commuted = (sb_operator){system->n_p, apply, c};
  return sb_part_inside(arena, part, 0, &poisson, &c->poisson_inverse);
}
