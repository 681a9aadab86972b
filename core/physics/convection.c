/* Convection by the wind w. Since div w = 0 at every point, it makes no energy and needs no skew
 * form. On a face, −(w·m) [u]·{v} + ½ |w·m| [u]·[v] gives each side max(−w·m, 0) [u]·v. */
#include "core/physics/momentum.h"

/* Adds ρ (a·∇)b. */
static void add_convection(const sb_point *at, const sb_state *a, const sb_state *b,
                           sb_state *restrict flux) {
  for (int i = 0; i < SB_MAX_DIM; i++) {
    sb_lanes sum = {0};
    for (int j = 0; j < SB_MAX_DIM; j++)
      sum += a->value[j] * b->gradient[i][j];
    flux->value[i] += at->settings->density * sum;
  }
}

static void convect(const sb_point *at, const sb_state *restrict u, sb_state *restrict flux) {
  add_convection(at, &at->wind, u, flux);
}

static void convect_wind(const sb_point *at, const sb_state *restrict u, sb_state *restrict flux) {
  add_convection(at, u, &at->wind, flux);
}

/* −ρ a·m where the wind blows into the patch, and 0 elsewhere. */
static void find_inflow(const sb_point *at, const sb_state *a, sb_lanes *inflow) {
  sb_lanes wind_outwards = {0};
  sb_lanes outwards = {0};
  for (int j = 0; j < SB_MAX_DIM; j++) {
    wind_outwards += at->wind.value[j] * at->normal[j];
    outwards += a->value[j] * at->normal[j];
  }
  for (int lane = 0; lane < SB_LANES; lane++)
    (*inflow)[lane] = wind_outwards[lane] < 0 ? -at->settings->density * outwards[lane] : 0;
}

static void upwind(const sb_face_values *face, sb_state *restrict flux) {
  sb_lanes inflow;
  find_inflow(face->at, &face->at->wind, &inflow);
  for (int i = 0; i < SB_MAX_DIM; i++)
    flux->value[i] += inflow * (face->u->value[i] - face->u_beyond->value[i]);
}

/* The flow through a wall is fixed, so there is no derivative there. */
static void upwind_wind(const sb_face_values *face, sb_state *restrict flux) {
  sb_lanes inflow;
  if (!face->beyond)
    return;
  find_inflow(face->at, face->u, &inflow);
  for (int i = 0; i < SB_MAX_DIM; i++)
    flux->value[i] += inflow * (face->at->wind.value[i] - face->beyond->wind.value[i]);
}

const sb_term sb_convective_term = {
    .name = "convective", .uses_wind = true, .inside = convect, .on_face = upwind};

const sb_term sb_newton_term = {
    .name = "convective", .uses_wind = true, .inside = convect_wind, .on_face = upwind_wind};
