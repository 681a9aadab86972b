/* Fits the factors of a form into Kronecker products, by functions of one variable. Each is given
 * by its values at the samples. */
#ifndef SB_CORE_FITS_SEPARABLE_H
#define SB_CORE_FITS_SEPARABLE_H

#include "core/fits/samples.h"
#include "core/kronecker/univariate.h"

/* c(ξ) ≈ exp Σ_d log[d](ξ_d) */
typedef struct {
  double log[SB_MAX_DIM][SB_FIT_SAMPLES];
} sb_separable;

/* For a positive factor: the product that is nearest in the mean of the logarithms. */
void sb_separable_fit(const sb_samples *samples, sb_separable *fit);

/* c(ξ) ≈ w(ξ) Σ_d share[d](ξ_d), where w is separable. */
typedef struct {
  double share[SB_MAX_DIM][SB_FIT_SAMPLES];
} sb_additive;

/* For a factor that may vanish: the means of c/w over all directions but d. */
void sb_mean_ratios(const sb_samples *samples, const sb_separable *weight, int d,
                    double means[SB_FIT_SAMPLES]);

/* The same as a sum over the directions, with no negative share. It is exact if c/w is such a sum.
 */
void sb_additive_fit(const sb_samples *samples, const sb_separable *weight, sb_additive *fit);

/* ∫ c f_i f_j over one direction, where c = exp(log) and f are the functions or their derivatives.
 * A positive `penalty` adds Nitsche's terms at both ends, with penalty × c / h. */
sb_status sb_separable_matrix(sb_arena *arena, const sb_axis *axis, sb_factor functions,
                              const double log[SB_FIT_SAMPLES], double penalty, sb_band *band);

/* Adds ∫ exp(log) share f_i f_j. Either may be NULL, for a factor of 1. */
void sb_add_weighted_matrix(const sb_axis *axis, sb_factor functions, const double *log,
                            const double *share, const sb_band *band);

/* The factor of c/h in the penalty of a direction whose coefficient is ν. A fitted operator can
 * need more than the true one, so each `attempt` doubles it. */
static inline double sb_fitted_penalty(const sb_settings *settings, int attempt) {
  return ldexp(sb_stress_per_viscosity(settings) * fmax(settings->cpen, 0.25), attempt);
}
enum { SB_FIT_ATTEMPTS = 10 };

#endif
