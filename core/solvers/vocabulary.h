/* The words of a recipe: the parts, and the names that stand for whole recipes. */
#ifndef SB_CORE_SOLVERS_VOCABULARY_H
#define SB_CORE_SOLVERS_VOCABULARY_H

#include "core/solvers/part.h"

typedef struct {
  const char *name, *recipe, *summary;
  const char *with_reaction; /* the recipe where there is one, or a density; or NULL */
} sb_solver_name;

/* Each comes in turn, then NULL. */
const sb_part_type *sb_part_type_at(int position);
const sb_solver_name *sb_solver_name_at(int position);

extern const sb_part_type sb_part_minres, sb_part_gmres, sb_part_refine, sb_part_stream,
    sb_part_diagonal, sb_part_triangular, sb_part_augmented, sb_part_lu, sb_part_ilut,
    sb_part_cholesky, sb_part_jacobi, sb_part_identity, sb_part_ic0, sb_part_fd, sb_part_mg,
    sb_part_cg, sb_part_bfbt, sb_part_commutator, sb_part_block_lu, sb_part_ilu0;

/* Whether a program may not give this name to a part of its own. */
bool sb_is_reserved(const char *word);

#endif
