/* Nested dissection of the mesh: a fill-reducing order for direct factorizations that costs almost
 * nothing, where a graph partitioner takes longer than the factorization. */
#ifndef SB_CORE_SPLINES_DISSECTION_H
#define SB_CORE_SPLINES_DISSECTION_H

#include "core/splines/space.h"

typedef enum {
  SB_VELOCITY_BLOCK,
  SB_PRESSURE_BLOCK,
  SB_BOTH_BLOCKS,
  SB_STREAM_BLOCK
} sb_block_choice;

/* (*order)[i] is the unknown to eliminate at step i. With both blocks, the saddle-point matrix
 * meets no zero pivot before the last pressure. */
sb_status sb_dissection_order(sb_arena *arena, const sb_space *space, sb_block_choice blocks,
                              sb_index **order);

#endif
