/* The discrete de Rham complex. Derivatives of splines are differences of their coefficients, and
 * with the Piola maps that holds on every geometry: B = −Q D, and D C = 0. */
#ifndef SB_CORE_DISCRETIZATION_DE_RHAM_H
#define SB_CORE_DISCRETIZATION_DE_RHAM_H

#include "core/discretization/discretization.h"
#include "core/kronecker/kronecker.h"

/* From the splines of degree k+1 that vanish at both ends to the coefficients of their derivatives.
 */
sb_status sb_derivative_band(sb_arena *arena, const sb_axis *axis, sb_band *band);

/* On a box, scale × D: from velocities to the pressure space. */
sb_status sb_divergence_sum(sb_arena *arena, const sb_space *space, double scale,
                            sb_kronecker_sum *sum);

/* On a box, C: from the edges that are not on its sides (see edges.h), field by field, to the
 * velocities. */
sb_status sb_curl_sum(sb_arena *arena, const sb_space *space, sb_kronecker_sum *sum);

/* D on any domain. */
sb_status sb_divergence_matrix(sb_arena *arena, const sb_discretization *discretization,
                               sb_csr *matrix);

/* scale × D and its transpose as operators, on any domain. */
sb_status sb_divergence_pair(sb_arena *arena, const sb_discretization *discretization, double scale,
                             sb_operator *divergence, sb_operator *gradient);

/* The sum and its transpose as operators. */
sb_status sb_kronecker_pair(sb_arena *arena, const sb_kronecker_sum *sum, sb_operator *forward,
                            sb_operator *transpose);

#endif
