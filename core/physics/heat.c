#include "core/physics/heat.h"

static void conduct(const sb_point *at, const sb_state *restrict t, sb_state *restrict flux) {
  for (int j = 0; j < SB_MAX_DIM; j++)
    flux->gradient[0][j] += at->diffusivity * t->gradient[0][j];
}

static void carry(const sb_point *at, const sb_state *restrict t, sb_state *restrict flux) {
  for (int j = 0; j < SB_MAX_DIM; j++)
    flux->value[0] += at->wind.value[j] * t->gradient[0][j];
}

sb_weak_form sb_heat_form(void) {
  static const sb_term conduction = {.name = "conduction", .symmetric = true, .inside = conduct};
  static const sb_term advection = {.name = "advection", .uses_wind = true, .inside = carry};
  return (sb_weak_form){SB_ON_SCALAR, 2, {&conduction, &advection}};
}
