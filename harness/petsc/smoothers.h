/* What a level's smoother needs to know of the mesh: the strip along the interfaces, and how far
 * the ranks' subdomains overlap. */
#ifndef SB_HARNESS_PETSC_SMOOTHERS_H
#define SB_HARNESS_PETSC_SMOOTHERS_H

#include "harness/petsc/layout.h"

sb_status give_subdomains(sb_arena *arena, const layout *l, KSP smoother);

#endif
