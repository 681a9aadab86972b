/* One patch's blocks, assembled straight into their known pattern. */
#ifndef SB_CORE_ASSEMBLY_PATCH_BLOCKS_H
#define SB_CORE_ASSEMBLY_PATCH_BLOCKS_H

#include "core/assembly/integrals.h"
#include "core/discretization/pattern.h"
#include "core/linalg/csr.h"

/* What was not asked for stays empty. */
typedef struct {
  sb_csr a, b;
  sb_csr q; /* Q_ν */
  double *f, *g;
} sb_blocks;

/* The rows of some of its functions, numbered as `rows` numbers them (see sb_space_box). The
 * columns keep the patch's numbers. Each thread owns some layers of rows and adds their elements in
 * the same order, so there are no locks, and the result does not depend on the number of threads.
 */
sb_status sb_assemble_patch(sb_arena *arena, const sb_patch *patch, const sb_space *rows,
                            sb_terms terms, sb_blocks *blocks);

/* Fails quickly if the index type or the memory cannot hold the matrices with their sliced copies.
 */
sb_status sb_sizes_fit(const sb_sizes *sizes);

#endif
