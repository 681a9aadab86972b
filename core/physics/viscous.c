/* The viscous stress is σ(u) = ν(∇u + ∇uᵀ), or ν∇u in the Laplace form. */
#include "core/physics/momentum.h"

/* Keeps the bound finite where there is no penalty. */
static const double least_cpen = 1e-6;

static void add_stress(const sb_point *at, const sb_state *restrict u, sb_state *restrict flux) {
  const sb_lanes nu = at->coefficient[SB_VISCOSITY];
  const sb_lanes transposed = (at->settings->form == SB_SYMMETRIC_GRADIENT ? 1.0 : 0.0) * nu;
  for (int i = 0; i < SB_MAX_DIM; i++)
    for (int j = 0; j < SB_MAX_DIM; j++)
      flux->gradient[i][j] += nu * u->gradient[i][j] + transposed * u->gradient[j][i];
}

/* σ(u)m */
static void find_traction(const sb_point *at, const sb_state *u, sb_lanes traction[SB_MAX_DIM]) {
  sb_state stress;
  sb_clear_state(&stress);
  add_stress(at, u, &stress);
  for (int i = 0; i < SB_MAX_DIM; i++) {
    traction[i] = SB_BROADCAST(0);
    for (int j = 0; j < SB_MAX_DIM; j++)
      traction[i] += stress.gradient[i][j] * at->normal[j];
  }
}

/* Adds w·σ(v)m, which is σ(w ⊗ m):∇v. */
static void add_test_traction(const sb_point *at, const sb_lanes w[SB_MAX_DIM], sb_state *flux) {
  sb_state product;
  sb_clear_state(&product);
  for (int i = 0; i < SB_MAX_DIM; i++)
    for (int j = 0; j < SB_MAX_DIM; j++)
      product.gradient[i][j] = w[i] * at->normal[j];
  add_stress(at, &product, flux);
}

/* 2ν C_pen / h_F, or ν C_pen / h_F in the Laplace form. */
static void find_penalty(const sb_point *at, double cpen, sb_lanes *penalty) {
  *penalty =
      sb_stress_per_viscosity(at->settings) * cpen * at->coefficient[SB_VISCOSITY] / at->size;
}

/* −{σ(u)m}·v − {σ(v)m}·[u] + {penalty} [u]·v. The mean {·} on a wall is the value inside. */
static void add_nitsche(const sb_face_values *face, sb_state *restrict flux) {
  const double share = face->beyond ? 0.5 : 1;
  const double cpen = face->at->settings->cpen;
  sb_lanes traction[SB_MAX_DIM];
  sb_lanes penalty;
  find_traction(face->at, face->u, traction);
  find_penalty(face->at, cpen, &penalty);
  if (face->beyond) {
    sb_lanes traction_beyond[SB_MAX_DIM]; /* with the opposite normal */
    sb_lanes penalty_beyond;
    find_traction(face->beyond, face->u_beyond, traction_beyond);
    find_penalty(face->beyond, cpen, &penalty_beyond);
    for (int i = 0; i < SB_MAX_DIM; i++)
      traction[i] -= traction_beyond[i];
    penalty += penalty_beyond;
  }
  sb_lanes w[SB_MAX_DIM];
  for (int i = 0; i < SB_MAX_DIM; i++) {
    const sb_lanes jump = face->u->value[i] - face->u_beyond->value[i];
    flux->value[i] += share * (penalty * jump - traction[i]);
    w[i] = -share * jump;
  }
  add_test_traction(face->at, w, flux);
}

/* −t(u)·t(v) / (2 penalty), where t is the tangential part of the traction. */
static void add_bound(const sb_face_values *face, sb_state *restrict flux) {
  const sb_point *at = face->at;
  sb_lanes traction[SB_MAX_DIM];
  sb_lanes penalty;
  find_traction(at, face->u, traction);
  find_penalty(at, fmax(at->settings->cpen, least_cpen), &penalty);
  sb_lanes normal_part = {0};
  for (int i = 0; i < SB_MAX_DIM; i++)
    normal_part += traction[i] * at->normal[i];
  sb_lanes w[SB_MAX_DIM];
  for (int i = 0; i < SB_MAX_DIM; i++)
    w[i] = -(traction[i] - normal_part * at->normal[i]) / (2 * penalty);
  add_test_traction(at, w, flux);
}

const sb_term sb_viscous_term = {
    .name = "viscous", .symmetric = true, .inside = add_stress, .on_face = add_nitsche};

const sb_term sb_viscous_bound_term = {.name = "bound", .symmetric = true, .on_face = add_bound};
