/* The one assembly: sum factorization of Σ c_st ∂^s v ∂^t u into a stencil. The factors c_st are
 * integrated along each line of points, and then across a row of elements, one direction after the
 * other. */
#ifndef SB_CORE_ASSEMBLY_FACTORIZED_H
#define SB_CORE_ASSEMBLY_FACTORIZED_H

#include "core/quadrature/factors.h"
#include "core/stencils/stencil.h"

typedef struct {
  const sb_lines *lines;
  sb_partials partials;
  /* Sets factors[(s × count + t) × length + place]. Called from several threads at once. */
  void (*find_factors)(const void *context, sb_index line, double *factors);
  const void *context;
} sb_integrand;

/* Adds to the stencil. The result does not depend on the number of threads. */
sb_status sb_integrate(sb_arena *arena, const sb_integrand *integrand, const sb_grid *grid,
                       const sb_stencil *stencil);

#endif
