/* A problem on a mesh: all that defines the linear system. */
#ifndef SB_CORE_ASSEMBLY_DISCRETIZATION_H
#define SB_CORE_ASSEMBLY_DISCRETIZATION_H

#include "core/problems/problem.h"
#include "core/splines/space.h"

typedef enum {
  SB_SYMMETRIC, /* σ = 2ν∇ˢu */
  SB_LAPLACE,   /* σ = ν∇u */
  SB_FORM_COUNT
} sb_form;

typedef struct {
  const sb_problem *problem;
  int degree;
  sb_index elements;
  double cpen, nu;
  sb_form form;
  int extra_points; /* in the Gauss rule, beyond its k + 2 */
} sb_settings;

/* Beyond these, squared norms leave the range of a double, or the penalty swamps the other terms
 * so that a small residual no longer means an accurate solution. */
#define SB_MIN_NU 1e-30
#define SB_MAX_NU 1e30
#define SB_MAX_CPEN 1e8

typedef struct {
  sb_settings settings;
  sb_space space;
  /* With flow through the walls: the fixed functions of each side, and their coefficients. */
  sb_field face[2 * SB_MAX_DIM];
  double *normal[2 * SB_MAX_DIM];
  double *wall_data[2 * SB_MAX_DIM]; /* see wall_data.h */
  sb_warnings warnings;              /* the problem's, and its own */
} sb_discretization;

static inline double sb_default_cpen(int degree) {
  return 5.0 * (degree + 1);
}

/* ν = 1, the symmetric form and the default penalty. */
sb_settings sb_default_settings(const sb_problem *problem, int degree, sb_index elements);

const char *sb_form_name(sb_form form);

/* The factor of σ, of the penalty and of Q_ν⁻¹: 2ν, or ν in the Laplace form. */
static inline double sb_stress_factor(const sb_settings *settings) {
  return settings->form == SB_SYMMETRIC ? 2 * settings->nu : settings->nu;
}

/* Checks the settings and builds the spaces, which is enough for the matrices. The problem must
 * outlive the result. */
sb_status sb_discretize_spaces(sb_arena *arena, const sb_settings *settings, sb_normal_trace trace,
                               sb_discretization *discretization);

/* The same, and brings the data to the mesh. */
sb_status sb_discretize(sb_arena *arena, const sb_settings *settings,
                        sb_discretization *discretization);

#endif
