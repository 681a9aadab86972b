/* The ranks, as the core's team. */
#ifndef SB_HARNESS_PETSC_TEAM_H
#define SB_HARNESS_PETSC_TEAM_H

#include "core/linalg/team.h"
#include "harness/petsc/agreement.h"

/* NULL on one rank. */
const sb_team *team_of_ranks(void);

/* x = M⁻¹b, to rounding. */
sb_status solve_with_mass(sb_arena *arena, Mat mass, Vec b, Vec x);

/* Copies some entries of a vector, whichever ranks own them. */
sb_status fetch_entries(sb_arena *arena, Vec from, sb_index count, const PetscInt *places,
                        double *values);

#endif
