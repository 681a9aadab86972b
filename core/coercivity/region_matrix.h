/* Whether the matrix of a region of a patch is positive. Each function returns SB_OK if it is, and
 * SB_NOT_DEFINITE if it is not. The terms of an interface are replaced by their lower bound. */
#ifndef SB_CORE_COERCIVITY_REGION_MATRIX_H
#define SB_CORE_COERCIVITY_REGION_MATRIX_H

#include "core/discretization/patch.h"
#include "core/physics/weak_form.h"

/* Whether the region lies on a wall or an interface. The matrix of any other is semidefinite. */
bool sb_has_side_terms(const sb_space *space, const sb_region *region);

/* By a sparse factorization. */
sb_status sb_test_region(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                         const sb_region *region, sb_support support);

/* A quick test that suffices for the functions that live in a small region. It factors a dense
 * matrix, and may run on several threads at once. */
sb_status sb_test_small_region(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                               const sb_region *region);

bool sb_is_small_region(const sb_space *space, const sb_region *region);

#endif
