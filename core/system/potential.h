/* The two problems of the divergence, Bᵀp = r and B u = g. Since B = −Q D, each is a solve with the
 * mass matrix and one with the differences of coefficients. */
#ifndef SB_CORE_SYSTEM_POTENTIAL_H
#define SB_CORE_SYSTEM_POTENTIAL_H

#include "core/system/system.h"

typedef struct sb_potential sb_potential;

/* The solves with the mass matrix stop at this relative residual. */
sb_status sb_potential_create(sb_arena *arena, const sb_system *system, double tolerance,
                              sb_potential **potential);

/* A p with Bᵀp = r, if r is in the range of Bᵀ. If it nearly is, p nearly does that. */
sb_status sb_potential_pressure(sb_potential *potential, const double *r, double *p);

/* A u with B u = g, for g in the range of B. */
sb_status sb_potential_velocity(sb_potential *potential, const double *g, double *u);

/* A projection onto the divergence-free velocities, and its transpose, which takes the gradient of
 * a pressure out of a residual. Neither needs the mass matrix. */
sb_status sb_solenoidal_projection(sb_arena *arena, sb_potential *potential,
                                   sb_operator *projection, sb_operator *transpose);

#endif
