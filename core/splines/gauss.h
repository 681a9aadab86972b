/* Gauss–Legendre quadrature. */
#ifndef SB_CORE_SPLINES_GAUSS_H
#define SB_CORE_SPLINES_GAUSS_H

/* The rule of `count` points on (0, 1), in ascending order. */
void sb_gauss_rule(int count, double *points, double *weights);

#endif
