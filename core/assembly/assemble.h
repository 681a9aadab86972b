/* The global blocks: the sums of those of the patches and of the interfaces. */
#ifndef SB_CORE_ASSEMBLY_ASSEMBLE_H
#define SB_CORE_ASSEMBLY_ASSEMBLE_H

#include "core/assembly/patch_blocks.h"
#include "core/discretization/discretization.h"

sb_status sb_assemble(sb_arena *arena, const sb_discretization *discretization, sb_terms terms,
                      sb_blocks *blocks);

enum { SB_VELOCITIES, SB_PRESSURES };

/* New numbers for the velocities and for the pressures, and the range of each that is wanted. */
typedef struct {
  const sb_index *number[2];
  sb_range own[2];
} sb_selection;

/* Those rows alone, with the columns in the new numbers. It is fast if they fill a box in each
 * patch. */
sb_status sb_assemble_rows(sb_arena *arena, const sb_discretization *discretization,
                           const sb_selection *selection, sb_terms terms, sb_blocks *blocks);

/* With an estimate of the entries across interfaces. */
sb_sizes sb_assembly_sizes(const sb_discretization *discretization);

/* See sb_sizes_fit(). */
sb_status sb_assembly_fits(const sb_discretization *discretization);

sb_sizes sb_block_sizes(const sb_blocks *blocks);

#endif
