/* Failures under MPI. Whatever goes wrong on any rank becomes one message. */
#ifndef SB_HARNESS_PETSC_AGREEMENT_H
#define SB_HARNESS_PETSC_AGREEMENT_H

#include "harness/support/rows.h"

#include <petscksp.h>

/* Call once PETSc has started. */
sb_status agreement_start(void);

/* The status of a call to PETSc, with the message of the error where it began. */
sb_status petsc_status(PetscErrorCode code);
#define PETSC_TRY(call) SB_TRY(petsc_status(call))

/* All ranks call it, and all return the failure of the lowest rank that had one. If the others do
 * not come, because they wait for the failed rank inside PETSc, that rank reports and ends them
 * all. */
sb_status agree(sb_status own);

/* Ends a piece of work in which agree() may already have brought the ranks to one failure. */
sb_status conclude(sb_status own);

/* Destroys *object when the arena is freed. It may still be NULL. */
sb_status own_object(sb_arena *arena, void *object);

int own_rank(void);
int rank_count(void);

#endif
