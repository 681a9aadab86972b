/* The saddle-point system as PETSc objects. Each rank assembles its own rows, and no others. */
#ifndef SB_HARNESS_PETSC_SYSTEM_H
#define SB_HARNESS_PETSC_SYSTEM_H

#include "core/assembly/assemble.h"
#include "harness/petsc/layout.h"

typedef struct {
  const layout *layout;
  Mat blocks[2][2]; /* the last is a diagonal of zeros */
  Mat saddle, q;
  Mat plain_q; /* without the factor of a viscosity that varies; or NULL */
  IS fields[2];
  Vec rhs;
  int closed_pieces;
  Vec *kernels, *weights; /* of each closed piece; zero on the velocity */
  MatNullSpace null_space, rigid_motions;
} distributed_system;

/* The system must not move afterwards. */
sb_status distribute_system(sb_arena *arena, const layout *l, distributed_system *system);

/* Scales rows of A as the system's own are. */
void remove_units_of_a(const sb_discretization *d, const sb_csr *a);

/* The system is held without units. This gives its solution the pressure of the problem. */
sb_status restore_units(const distributed_system *system, Vec solution);

/* PETSc's place of the last pressure of a piece, in a whole vector. */
PetscInt last_pressure_of(const layout *l, int piece);

/* Sets `kernels`, `weights`, and the null spaces of the matrices. */
sb_status attach_null_spaces(sb_arena *arena, distributed_system *system);

#endif
