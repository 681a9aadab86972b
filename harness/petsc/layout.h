/* Which rank owns which unknowns. A rank owns some layers of functions in the last direction, of
 * every field. PETSc numbers a block's unknowns rank by rank, and within a rank as the core does.
 */
#ifndef SB_HARNESS_PETSC_LAYOUT_H
#define SB_HARNESS_PETSC_LAYOUT_H

#include "core/assembly/discretization.h"
#include "harness/petsc/agreement.h"

typedef struct {
  const sb_space *space;
  int ranks, rank;
  sb_space *parts;          /* of each rank */
  sb_index *first_layer;    /* of each rank, and the end */
  PetscInt *first_velocity; /* of each rank, in PETSc's numbering */
  int *owner;               /* of each layer */
} layout;

sb_status layout_create(sb_arena *arena, const sb_space *space, layout *result);

static inline const sb_space *own_part(const layout *l) {
  return &l->parts[l->rank];
}

/* From the core's number of a velocity unknown to PETSc's. Those of the pressure are the same. */
PetscInt velocity_number(const layout *l, sb_index unknown);

#endif
