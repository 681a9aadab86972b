/* All that defines the discrete equations. */
#ifndef SB_CORE_PROBLEMS_SETTINGS_H
#define SB_CORE_PROBLEMS_SETTINGS_H

#include "core/problems/problem.h"

typedef enum {
  SB_SYMMETRIC_GRADIENT, /* the stress is 2ν∇ˢu */
  SB_LAPLACE,            /* it is ν∇u */
  SB_VISCOUS_FORM_COUNT
} sb_viscous_form;

typedef struct {
  const sb_problem *problem;
  int degree;
  sb_index elements;
  double cpen, nu, reaction, density;
  sb_viscous_form form;
  int extra_points;                  /* in the Gauss rule, beyond its k + 2 */
  sb_index by_direction[SB_MAX_DIM]; /* on one patch, in place of `elements`; or zeros */
  double grading;                    /* see sb_mesh */
} sb_settings;

/* Beyond these, squared norms leave the range of a double, or the penalty swamps the other terms
 * so that a small residual no longer means an accurate solution. */
#define SB_MIN_NU 1e-30
#define SB_MAX_NU 1e30
#define SB_MAX_REACTION 1e30
#define SB_MAX_DENSITY 1e30
#define SB_MAX_CPEN 1e8
#define SB_MAX_GRADING 1e6

static inline double sb_default_cpen(int degree) {
  return 5.0 * (degree + 1);
}

/* ν = 1, no reaction and no density, the symmetric form, the default penalty and an even mesh. */
sb_settings sb_default_settings(const sb_problem *problem, int degree, sb_index elements);

sb_status sb_check_settings(const sb_settings *settings);

/* Reads "64x8" or "16x8x4" into settings->by_direction. */
sb_status sb_read_mesh(const char *text, sb_settings *settings);

const char *sb_viscous_form_name(sb_viscous_form form);

typedef struct {
  const char *name, *sign; /* for messages */
  double least, most;
} sb_coefficient_range;

sb_coefficient_range sb_range_of(sb_coefficient which);

/* The number that the problem's variation of a coefficient multiplies. */
double sb_coefficient_factor(const sb_settings *settings, sb_coefficient which);

/* The coefficient itself, at any point and temperature. */
double sb_heated_coefficient(const sb_settings *settings, sb_coefficient which,
                             const double x[SB_MAX_DIM], double temperature);

/* The same at the initial temperature. */
double sb_coefficient_value(const sb_settings *settings, sb_coefficient which,
                            const double x[SB_MAX_DIM]);

/* Whether one linear system is not enough. */
static inline bool sb_is_nonlinear(const sb_settings *settings) {
  return settings->density > 0 || settings->problem->heat;
}

static inline bool sb_viscosity_varies(const sb_settings *settings) {
  return settings->problem->variation[SB_VISCOSITY] != NULL;
}

/* The penalty and Q_ν⁻¹ go with 2ν, or with ν in the Laplace form. */
static inline double sb_stress_per_viscosity(const sb_settings *settings) {
  return settings->form == SB_SYMMETRIC_GRADIENT ? 2 : 1;
}

/* That times the settings' ν. A viscosity that varies multiplies it at each point. */
static inline double sb_stress_factor(const sb_settings *settings) {
  return sb_stress_per_viscosity(settings) * settings->nu;
}

#endif
