/* Weighted BFBT (Rudi, Stadler and Ghattas): M_Q⁻¹ is all of A, commuted (see commuted.h). The
 * constant pressure gets the value of Q_ν⁻¹. */
#include "core/solvers/vocabulary.h"

#include "core/solvers/commuted.h"
#include "core/system/divergence.h"

typedef struct {
  const sb_system *system;
  sb_operator commuted;
  double *constant_energy; /* of each closed piece */
} bfbt;

static sb_status apply(void *context, const double *r, double *p) {
  const bfbt *b = context;
  const sb_system *s = b->system;
  SB_TRY(sb_apply(&b->commuted, r, p));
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
  double *image = NULL;
  sb_operator mass_inverse;
  SB_ALLOC(arena, b, 1);
  b->system = system;
  SB_ALLOC(arena, image, system->n_p);
  SB_ALLOC(arena, b->constant_energy, system->closed.count);
  if (system->kernel)
    SB_TRY(sb_apply(&system->q, system->kernel, image));
  for (int i = 0; i < system->closed.count; i++) {
    const sb_range range = system->closed.at[i];
    b->constant_energy[i] =
        sb_dot(range.end - range.begin, system->kernel + range.begin, image + range.begin);
  }
  SB_TRY(sb_factor_pressure_mass(arena, system, SB_UNWEIGHTED, &mass_inverse));
  part->own = (sb_operator){system->n_p, apply, b};
  return sb_commute(arena, part, system->a, mass_inverse, &b->commuted);
}

const sb_part_type sb_part_bfbt = {.name = "bfbt",
                                   .summary =
                                       "weighted BFBT; its block solves the Poisson problems",
                                   .role = SB_PRESSURE_PLACE,
                                   .traits = SB_APPROXIMATE | SB_NEEDS_MATRIX,
                                   .arguments = {{"BLOCK", SB_BLOCK}},
                                   .setup = set_up};
