/* Brinkman's term σ u·v: the drag of a porous medium, or ρ/Δt of an implicit time step. */
#include "core/physics/momentum.h"

static void add_drag(const sb_point *at, const sb_state *restrict u, sb_state *restrict flux) {
  for (int i = 0; i < SB_MAX_DIM; i++)
    flux->value[i] += at->coefficient[SB_REACTION] * u->value[i];
}

const sb_term sb_reaction_term = {.name = "reaction", .symmetric = true, .inside = add_drag};
