/* Fits the geometry into Kronecker products: each coefficient of an operator is replaced by the
 * product of functions of one variable that is nearest to it in the mean of the logarithms. */
#ifndef SB_CORE_FITS_SEPARABLE_H
#define SB_CORE_FITS_SEPARABLE_H

#include "core/discretization/patch.h"
#include "core/kronecker/univariate.h"

enum { SB_FIT_SAMPLES = 32 };

/* c(ξ) ≈ exp Σ_d log[d](ξ_d), each by its values at the middles of even intervals, since a map may
 * be singular at a point of the boundary. */
typedef struct {
  double log[SB_MAX_DIM][SB_FIT_SAMPLES];
} sb_separable;

/* A positive coefficient. `which` is passed on. */
typedef double sb_coefficient(const sb_settings *settings, const sb_map_point *point,
                              const int which[2]);

/* Of the coefficient times the factor of a viscosity that varies. */
void sb_separable_fit(const sb_patch *patch, sb_coefficient *coefficient, const int which[2],
                      sb_separable *fit);

/* ∫ c f_i f_j over one direction, where c = exp(log) and f are the functions or their derivatives.
 * A positive `penalty` adds Nitsche's terms at both ends, with penalty × c / h. */
sb_status sb_separable_matrix(sb_arena *arena, const sb_axis *axis, sb_factor functions,
                              const double log[SB_FIT_SAMPLES], double penalty, sb_band *band);

/* ∇ξ_i · ∇ξ_j */
static inline double sb_inverse_metric(const sb_map_point *point, int i, int j) {
  return point->inverse[i][0] * point->inverse[j][0] + point->inverse[i][1] * point->inverse[j][1] +
         point->inverse[i][2] * point->inverse[j][2];
}

/* The factor of c/h in the penalty of a direction whose coefficient is ν. A fitted operator can
 * need more than the true one, so each `attempt` doubles it. */
static inline double sb_fitted_penalty(const sb_settings *settings, int attempt) {
  return ldexp(sb_stress_factor(settings) / settings->nu * fmax(settings->cpen, 0.25), attempt);
}
enum { SB_FIT_ATTEMPTS = 10 };

#endif
