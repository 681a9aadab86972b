/* Assembly straight into the known pattern. */
#ifndef SB_CORE_ASSEMBLY_ASSEMBLE_H
#define SB_CORE_ASSEMBLY_ASSEMBLE_H

#include "core/assembly/integrals.h"
#include "core/linalg/csr.h"

/* What was not asked for stays empty. */
typedef struct {
  sb_csr a, b;
  sb_csr q; /* Q_ν */
  double *f, *g;
} sb_blocks;

/* Each thread owns some layers of rows and adds their elements in the same order, so there are no
 * locks, and the result does not depend on the number of threads. */
sb_status sb_assemble(sb_arena *arena, const sb_discretization *discretization, sb_terms terms,
                      sb_blocks *blocks);

/* The rows of some functions alone, numbered as `rows` numbers them (see sb_space_layers). The
 * columns keep the numbers of the whole space. */
sb_status sb_assemble_rows(sb_arena *arena, const sb_discretization *discretization,
                           const sb_space *rows, sb_terms terms, sb_blocks *blocks);

/* Fails quickly if the index type or the memory cannot hold the matrices with their sliced copies.
 */
sb_status sb_assembly_fits(const sb_space *space);

#endif
