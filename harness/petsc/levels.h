/* The splines' own levels for PETSc's multigrid on the velocity. */
#ifndef SB_HARNESS_PETSC_LEVELS_H
#define SB_HARNESS_PETSC_LEVELS_H

#include "harness/petsc/system.h"

/* Gives a PCMG its levels and their prolongations. Where the patches have interfaces, each smoother
 * gets the fields "strip" and "inside", which a smoother of the type fieldsplit uses. */
sb_status give_levels(sb_arena *arena, const distributed_system *system, PC pc);

#endif
