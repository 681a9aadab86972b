/* The residual of the temperature's equation at the wind, and the heat that it lets through the
 * sides. */
#ifndef SB_CORE_TRANSPORT_HEAT_BALANCE_H
#define SB_CORE_TRANSPORT_HEAT_BALANCE_H

#include "core/transport/temperature.h"

/* For each node: ∫ sφ − κ ∇T·∇φ − (w·∇T) φ. At a fixed node that is the heat conducted outwards. */
sb_status sb_heat_residual(const sb_temperature_space *space, const double *temperature,
                           double *residual);

/* Gives the patches' backgrounds the heat flux of each side. Their sum is that of the fixed nodes'
 * residuals, so heat balances as well as the equation holds. */
sb_status sb_find_heat_fluxes(const sb_temperature_space *space, const double *temperature);

#endif
