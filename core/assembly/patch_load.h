/* One patch's own part of the right-hand side. */
#ifndef SB_CORE_ASSEMBLY_PATCH_LOAD_H
#define SB_CORE_ASSEMBLY_PATCH_LOAD_H

#include "core/discretization/patch.h"
#include "core/physics/weak_form.h"

/* Adds to f and g, in the patch's own numbers: the force, the data of the sides, and what the known
 * flow through the walls moves to the right. */
sb_status sb_patch_load(sb_arena *arena, const sb_patch *patch, const sb_weak_form *momentum,
                        double *f, double *g);

#endif
