/* The velocity that convects, at the Gauss points. */
#ifndef SB_CORE_TRANSPORT_WIND_H
#define SB_CORE_TRANSPORT_WIND_H

#include "core/discretization/discretization.h"

/* Gives the patches a background with no wind. One that they have already is kept. */
sb_status sb_background_create(sb_arena *arena, sb_discretization *discretization);

/* Makes a velocity the wind, with what flows through the walls. NULL is no wind at all. */
sb_status sb_set_wind(sb_discretization *discretization, const double *velocity);

/* Of the wind's flux through some sides: how much enters the domain, and how much passes in all. */
typedef struct {
  double inflow, gross;
} sb_side_flow;

typedef bool sb_side_choice(const sb_side *side);

sb_status sb_measure_inflow(const sb_discretization *discretization, sb_side_choice *chosen,
                            sb_side_flow *flow);

/* Warns if the wind enters by an outflow, where the equations then give it no data. */
sb_status sb_check_backflow(const sb_discretization *discretization, sb_warnings *warnings);

#endif
