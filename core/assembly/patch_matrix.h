/* One patch's own part of a matrix: its inside and its walls. The space may be that of a region of
 * the patch, or have another trace. */
#ifndef SB_CORE_ASSEMBLY_PATCH_MATRIX_H
#define SB_CORE_ASSEMBLY_PATCH_MATRIX_H

#include "core/discretization/patch.h"
#include "core/linalg/csr.h"
#include "core/stencils/stencil.h"

sb_status sb_patch_stencil(sb_arena *arena, const sb_patch *patch, const sb_grid *grid,
                           const sb_weak_form *form, sb_stencil *stencil);

/* Adds the form's face terms on one side, as if that were a wall. */
sb_status sb_add_side_terms(sb_arena *arena, const sb_patch *patch, const sb_grid *grid, int side,
                            const sb_weak_form *form, const sb_stencil *stencil);

/* On the velocity or the pressure. `rows` numbers some of the space's functions (see sb_space_box),
 * or is the space itself. */
sb_status sb_patch_matrix(sb_arena *arena, const sb_patch *patch, const sb_space *space,
                          const sb_space *rows, const sb_weak_form *form, sb_csr *matrix);

/* The same rows of B = −Q D, where Q is `scale` times those rows of a mass matrix. */
sb_status sb_patch_coupling(sb_arena *arena, const sb_space *space, const sb_space *rows,
                            double scale, const sb_csr *mass, sb_csr *b);

#endif
