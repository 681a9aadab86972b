/* The equations as the manual states them, integrated element by element and point by point. It
 * shares the splines and the map with the program, and nothing of its physics or assembly. */
#ifndef SB_TESTS_ORACLE_H
#define SB_TESTS_ORACLE_H

#include "core/discretization/discretization.h"

/* A constant velocity w that convects the momentum, with upwinding on walls and interfaces. */
extern const double oracle_wind[SB_MAX_DIM];
typedef enum { CALM, WINDY, FLOWING /* the flow convects itself, with its density */ } weather;

/* [A Bᵀ; B 0] x − [f; g] */
double *oracle_residual(const sb_discretization *d, weather air, const double *x);

/* Q_ν p */
double *oracle_mass_product(const sb_discretization *d, const double *p);

#endif
