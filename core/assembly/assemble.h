/* The global matrices and the load: the sums of those of the patches and of the interfaces. Of a
 * share they are its own rows, with a column for each of its unknowns. */
#ifndef SB_CORE_ASSEMBLY_ASSEMBLE_H
#define SB_CORE_ASSEMBLY_ASSEMBLE_H

#include "core/discretization/discretization.h"
#include "core/physics/pressure_mass.h"
#include "core/stencils/grid_matrix.h"

/* What has not been assembled stays empty. */
typedef struct {
  sb_csr a, b;
  sb_csr q; /* Q_ν */
  double *f, *g;
} sb_blocks;

/* All of them. Unless `stencils` is NULL, it gets all of A a second time, at no more cost. */
sb_status sb_assemble(sb_arena *arena, const sb_discretization *discretization,
                      sb_grid_matrix *stencils, sb_blocks *blocks);

/* Only f and g. */
sb_status sb_assemble_load(sb_arena *arena, const sb_discretization *discretization,
                           sb_blocks *load);

/* The matrix of a form on the velocity or on the pressure. */
sb_status sb_assemble_matrix(sb_arena *arena, const sb_discretization *discretization,
                             const sb_weak_form *form, sb_csr *matrix);

sb_status sb_assemble_mass(sb_arena *arena, const sb_discretization *discretization,
                           sb_mass_weight weight, sb_csr *matrix);

/* Only the terms of the interfaces, of a form on the velocity. */
sb_status sb_assemble_interfaces(sb_arena *arena, const sb_discretization *discretization,
                                 const sb_weak_form *form, sb_csr *matrix);

/* The matrix of any form as stencils. `interfaces` is the result of the function above, or NULL. */
sb_status sb_assemble_stencils(sb_arena *arena, const sb_discretization *discretization,
                               const sb_weak_form *form, const sb_csr *interfaces,
                               sb_grid_matrix *matrix);

sb_sizes sb_block_sizes(const sb_blocks *blocks);

#endif
