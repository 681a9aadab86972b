/* The temperature as a field: its unknowns, its data on the mesh, and its effect on the flow. */
#ifndef SB_CORE_TRANSPORT_TEMPERATURE_H
#define SB_CORE_TRANSPORT_TEMPERATURE_H

#include "core/discretization/nodes.h"

/* A temperature is a vector on all the nodes, the fixed ones too. */
typedef struct {
  sb_discretization *discretization;
  sb_nodes nodes;
  sb_index free_count;
  sb_index *unknown; /* of each node, as SB_ON_SCALAR numbers them; −1 if it is fixed */
  double *fixed;     /* the temperature that has the sides' values, and 0 at the other nodes */
} sb_temperature_space;

/* The patches must have their background, which gets its tables in the arena `lasting`.
 * SB_BAD_INPUT if the diffusivity is not positive at some point. */
sb_status sb_temperature_space_create(sb_arena *arena, sb_arena *lasting,
                                      sb_discretization *discretization,
                                      sb_temperature_space *space);

/* The sides' values, and inside about the initial ones. */
void sb_initial_temperatures(const sb_temperature_space *space, double *temperature);

/* Puts it into the background. If it drives the viscosity, that is tabulated anew, and `changed`
 * says whether it differs. */
sb_status sb_set_temperature(const sb_temperature_space *space, const double *temperature,
                             bool *changed);

#endif
