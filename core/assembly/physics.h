/* The Stokes forms at one point, as linear functions of the velocity. */
#ifndef SB_CORE_ASSEMBLY_PHYSICS_H
#define SB_CORE_ASSEMBLY_PHYSICS_H

#include "core/discretization/element_point.h"
#include "core/problems/settings.h"

enum { SB_MAX_STRAINS = SB_MAX_DIM * SB_MAX_DIM };

static inline int sb_strain_count(int dim, sb_viscous_form form) {
  return form == SB_SYMMETRIC_GRADIENT ? dim * (dim + 1) / 2 : dim * dim;
}

/* Components e(u) such that σ(u):∇v = stress factor × e(u)·e(v). */
static inline void sb_strain(int dim, sb_viscous_form form, const sb_velocity *u, double *e) {
  const double root_half = 0.70710678118654752440;
  for (int i = 0; i < dim; i++)
    for (int l = 0; l < dim; l++)
      if (form == SB_LAPLACE || l == i)
        *e++ = u->gradient[i][l];
      else if (l > i)
        *e++ = root_half * (u->gradient[i][l] + u->gradient[l][i]);
}

/* Component i of the traction σ(u)m. */
static inline double sb_traction(const sb_settings *settings, const sb_point *wall,
                                 const sb_velocity *u, int i) {
  double sum = 0;
  for (int l = 0; l < SB_MAX_DIM; l++)
    sum += (u->gradient[i][l] + (settings->form == SB_SYMMETRIC_GRADIENT ? u->gradient[l][i] : 0)) *
           wall->normal[l];
  return settings->nu * wall->relative_nu * sum;
}

/* The factor of u·v on a wall. */
static inline double sb_penalty(const sb_settings *settings, const sb_point *wall) {
  return sb_stress_factor(settings) * wall->relative_nu * settings->cpen / wall->size;
}

/* Nitsche's form on a wall is r(u)·v + r(v)·u. This is component i of r(u). */
static inline double sb_wall_reaction(const sb_settings *settings, const sb_point *wall,
                                      const sb_velocity *u, int i) {
  return sb_penalty(settings, wall) / 2 * u->value[i] - sb_traction(settings, wall, u, i);
}

/* The load on v: f·v inside, and (penalty v − σ(v)m)·g on a wall. `data` is f or g. A traction
 * counts as f does. */
static inline double sb_load(const sb_settings *settings, const sb_point *point, int side,
                             const double data[SB_MAX_DIM], const sb_velocity *v) {
  double sum = 0;
  for (int i = 0; i < SB_MAX_DIM; i++)
    sum += data[i] * (side == SB_INTERIOR ? v->value[i]
                                          : sb_penalty(settings, point) * v->value[i] -
                                                sb_traction(settings, point, v, i));
  return sum;
}

/* The integrand of a_h(u, v), inside or on a wall. */
static inline double sb_bilinear(const sb_settings *settings, const sb_point *point, int side,
                                 const sb_velocity *u, const sb_velocity *v) {
  double sum = 0;
  for (int i = 0; i < SB_MAX_DIM; i++) {
    if (side != SB_INTERIOR)
      sum += sb_wall_reaction(settings, point, u, i) * v->value[i] +
             sb_wall_reaction(settings, point, v, i) * u->value[i];
    for (int l = 0; l < SB_MAX_DIM && side == SB_INTERIOR; l++)
      sum +=
          settings->nu * point->relative_nu *
          (u->gradient[i][l] + (settings->form == SB_SYMMETRIC_GRADIENT ? u->gradient[l][i] : 0)) *
          v->gradient[i][l];
  }
  return sum;
}

#endif
