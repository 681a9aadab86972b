/* The patches that give a process its rows, and where their rows and columns go. */
#ifndef SB_CORE_ASSEMBLY_PORTIONS_H
#define SB_CORE_ASSEMBLY_PORTIONS_H

#include "core/discretization/share.h"

typedef struct {
  const sb_patch *patch;
  sb_space rows; /* a box of the patch's functions */
  /* For the velocities and the pressures. NULL if they are the global ones. */
  const sb_link *column_links[SB_UNKNOWN_KINDS], *row_links[SB_UNKNOWN_KINDS];
} sb_portion;

typedef struct {
  int count;
  sb_portion *at;
} sb_portions;

sb_status sb_find_portions(sb_arena *arena, const sb_discretization *discretization,
                           sb_portions *portions);

#endif
