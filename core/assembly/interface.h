/* The face terms of an interface. They involve two layers of functions on each side, which are
 * assembled as a thin patch with the velocities of both sides. */
#ifndef SB_CORE_ASSEMBLY_INTERFACE_H
#define SB_CORE_ASSEMBLY_INTERFACE_H

#include "core/discretization/discretization.h"
#include "core/stencils/grid.h"

/* Its directions are those along the first face, and then the depth. Field s × dim + c is component
 * c, in these directions, on side s. */
typedef struct {
  const sb_discretization *discretization;
  const sb_interface *joint;
  sb_space space; /* only its axes count */
  sb_field fields[SB_MAX_FIELDS];
  sb_index count;
  sb_link *links;
  double *fixed; /* the known coefficient of each function that has no link; NULL if all are 0 */
} sb_layers;

/* They must not move afterwards. */
sb_status sb_layers_create(sb_arena *arena, const sb_discretization *discretization,
                           const sb_interface *joint, sb_layers *layers);

sb_status sb_layers_matrix(sb_arena *arena, const sb_layers *layers, const sb_weak_form *form,
                           sb_csr *matrix);

#endif
