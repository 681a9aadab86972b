/* The sizes of the blocks, before they are assembled. */
#ifndef SB_CORE_ASSEMBLY_SIZES_H
#define SB_CORE_ASSEMBLY_SIZES_H

#include "core/discretization/discretization.h"

/* With an estimate of the entries across interfaces. */
sb_sizes sb_assembly_sizes(const sb_discretization *discretization);

/* Fails quickly if the index type or the memory cannot hold the matrices with their sliced copies.
 */
sb_status sb_sizes_fit(const sb_sizes *sizes);
sb_status sb_assembly_fits(const sb_discretization *discretization);

#endif
