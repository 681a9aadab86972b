/* Which rank owns which unknowns. The ranks share the patches in their order, by their sizes, and
 * those that share one patch halve it across its longest direction. PETSc numbers a block's
 * unknowns rank by rank, and within a rank as the core does. */
#ifndef SB_HARNESS_PETSC_LAYOUT_H
#define SB_HARNESS_PETSC_LAYOUT_H

#include "core/assembly/assemble.h"
#include "harness/petsc/agreement.h"

typedef struct {
  int ranks, rank;
  sb_selection rows;  /* PETSc's numbers, and this rank's */
  sb_index *first[2]; /* of each rank and the end, for the velocities and the pressures */
} layout;

sb_status layout_create(sb_arena *arena, const sb_discretization *discretization, layout *result);

sb_status check_every_rank_has_rows(const layout *l);

static inline sb_index own_count(const layout *l, int block) {
  return l->rows.own[block].end - l->rows.own[block].begin;
}

/* Where an unknown of the core stands among this rank's own of its block, or −1. */
static inline sb_index own_place(const layout *l, int block, sb_index unknown) {
  const sb_index place = l->rows.number[block][unknown] - l->rows.own[block].begin;
  return place >= 0 && place < own_count(l, block) ? place : -1;
}

/* Where it stands in a whole vector, in which a rank's pressures follow its velocities. */
PetscInt place_in_vector(const layout *l, int block, sb_index unknown);

#endif
