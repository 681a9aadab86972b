/* A mesh shared among the ranks. PETSc numbers each block's unknowns as the partition does. */
#ifndef SB_HARNESS_PETSC_LAYOUT_H
#define SB_HARNESS_PETSC_LAYOUT_H

#include "core/discretization/share.h"
#include "harness/petsc/agreement.h"

/* It must not move. */
typedef struct {
  sb_discretization outline;
  sb_partition partition;
  sb_discretization own;
} layout;

/* Fills the rest from the outline. */
sb_status divide_outline(sb_arena *arena, layout *l);

sb_status check_every_rank_has_rows(const layout *l);

static inline sb_index own_count(const layout *l, sb_unknown_kind kind) {
  return sb_own_count(&l->own, kind);
}

/* PETSc's number of an unknown of this rank's discretization. */
PetscInt number_in_block(const layout *l, sb_unknown_kind kind, sb_index unknown);

/* From a number in a block to that in a whole vector, in which a rank's pressures follow its
 * velocities. */
PetscInt place_in_vector(const layout *l, sb_unknown_kind kind, int64_t number);

/* One of the functions that stand for a row of this rank. */
typedef struct {
  int patch, field, sign; /* the patch of the outline */
  sb_index index[SB_MAX_DIM];
} own_function;

/* One for each row. */
sb_status list_own_functions(sb_arena *arena, const layout *l, sb_unknown_kind kind,
                             own_function **functions);

/* A matrix of each rank's rows, which PETSc copies. Their columns are this rank's unknowns of one
 * kind. */
sb_status to_petsc(sb_arena *arena, const layout *l, const sb_csr *rows, sb_unknown_kind kind,
                   Mat *matrix);

/* The same, with PETSc's own columns. It sorts them, and the values, within each row. */
sb_status create_matrix(sb_arena *arena, const sb_csr *rows, PetscInt *columns,
                        PetscInt own_columns, Mat *matrix);

#endif
