/* What should make a user doubt a temperature. */
#ifndef SB_CORE_TRANSPORT_HEAT_CHECKS_H
#define SB_CORE_TRANSPORT_HEAT_CHECKS_H

#include "core/transport/temperature.h"

/* Of the temperature in the background. Warns if the mesh is too coarse for the Péclet number, and
 * if the wind enters by a side that has no temperature. */
sb_status sb_check_heat(const sb_temperature_space *space, const double *temperature,
                        sb_warnings *warnings);

#endif
