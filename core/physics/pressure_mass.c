#include "core/physics/pressure_mass.h"

static void unweighted(const sb_point *at, const sb_state *restrict p, sb_state *restrict flux) {
  (void)at;
  flux->value[0] += p->value[0];
}

static void over_viscosity(const sb_point *at, const sb_state *restrict p,
                           sb_state *restrict flux) {
  flux->value[0] +=
      p->value[0] / (sb_stress_per_viscosity(at->settings) * at->coefficient[SB_VISCOSITY]);
}

static void over_plain_nu(const sb_point *at, const sb_state *restrict p, sb_state *restrict flux) {
  flux->value[0] += p->value[0] / sb_stress_factor(at->settings);
}

static void times_viscosity(const sb_point *at, const sb_state *restrict p,
                            sb_state *restrict flux) {
  flux->value[0] +=
      p->value[0] * sb_stress_per_viscosity(at->settings) * at->coefficient[SB_VISCOSITY];
}

sb_weak_form sb_pressure_mass_form(sb_mass_weight weight) {
  static const sb_term terms[SB_MASS_WEIGHT_COUNT] = {
      [SB_UNWEIGHTED] = {.name = "mass", .symmetric = true, .inside = unweighted},
      [SB_OVER_VISCOSITY] = {.name = "mass", .symmetric = true, .inside = over_viscosity},
      [SB_OVER_PLAIN_NU] = {.name = "mass", .symmetric = true, .inside = over_plain_nu},
      [SB_TIMES_VISCOSITY] = {.name = "mass", .symmetric = true, .inside = times_viscosity}};
  return sb_form_of_term(SB_ON_PRESSURE, &terms[weight]);
}
