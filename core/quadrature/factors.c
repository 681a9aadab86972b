#include "core/quadrature/factors.h"

sb_partials sb_partials_of(sb_unknowns unknowns, int dim) {
  if (unknowns == SB_ON_STREAM)
    return (sb_partials){SB_STREAM_PARTIALS,
                         {[SB_PSI_0] = {.order = {1, 0}},
                          [SB_PSI_00] = {.order = {2, 0}},
                          [SB_PSI_1] = {.order = {0, 1}},
                          [SB_PSI_01] = {.order = {1, 1}},
                          [SB_PSI_11] = {.order = {0, 2}}}};
  const int fields = unknowns == SB_ON_VELOCITY ? dim : 1;
  const int derivatives = unknowns == SB_ON_PRESSURE ? 0 : dim;
  sb_partials partials = {0};
  for (int field = 0; field < fields; field++)
    for (int s = 0; s <= derivatives; s++)
      partials.at[partials.count++] = (sb_partial){field, {s == 1, s == 2, s == 3}};
  return partials;
}

/* A unit of û_c gives H = ∂H/∂û_c, and a unit of ∂_j û_c gives H = e_c ⊗ e_j. */
SB_INLINE void velocity_modes(const int dim, const sb_transform *restrict t,
                              sb_state *restrict modes) {
  for (int c = 0; c < dim; c++) {
    sb_state *own = modes + (size_t)c * (dim + 1);
    sb_physical_gradient(dim, t, t->connection[c][0], own);
    for (int i = 0; i < dim; i++) {
      own->value[i] = t->piola[i][c];
      for (int j = 0; j < dim; j++)
        for (int l = 0; l < dim; l++)
          own[1 + j].gradient[i][l] = t->piola[i][c] * t->inverse[j][l];
    }
  }
}

void sb_velocity_modes(int dim, const sb_transform *transform, sb_state modes[SB_MAX_MODES]) {
  SB_FOR_DIMENSION(dim, velocity_modes, transform, modes);
}

/* û = (∂₁ψ, −∂₀ψ) */
static void stream_modes(const sb_transform *transform, sb_mode_space *work) {
  enum { VALUE, D0, D1, PARTIALS };
  const sb_state *u0 = work->modes;
  const sb_state *u1 = work->modes + PARTIALS;
  sb_state *curls = work->curls;
  velocity_modes(2, transform, work->modes);
  for (int i = 0; i < 2; i++) {
    curls[SB_PSI_0].value[i] = -u1[VALUE].value[i];
    curls[SB_PSI_1].value[i] = u0[VALUE].value[i];
    for (int l = 0; l < 2; l++) {
      curls[SB_PSI_0].gradient[i][l] = -u1[VALUE].gradient[i][l];
      curls[SB_PSI_00].gradient[i][l] = -u1[D0].gradient[i][l];
      curls[SB_PSI_1].gradient[i][l] = u0[VALUE].gradient[i][l];
      curls[SB_PSI_01].gradient[i][l] = u0[D0].gradient[i][l] - u1[D1].gradient[i][l];
      curls[SB_PSI_11].gradient[i][l] = u0[D1].gradient[i][l];
    }
  }
}

/* T = T̂, so ∇T = J⁻ᵀ ∇̂T̂. */
static void scalar_modes(int dim, const sb_transform *transform, sb_state *modes) {
  modes->value[0] = SB_BROADCAST(1);
  for (int j = 0; j < dim; j++)
    for (int l = 0; l < dim; l++)
      modes[1 + j].gradient[0][l] = transform->inverse[j][l];
}

typedef struct {
  int count;
  const sb_state *at;
} mode_list;

static mode_list find_modes(sb_unknowns unknowns, int dim, const sb_transform *transform,
                            sb_mode_space *work) {
  switch (unknowns) {
  case SB_ON_VELOCITY:
    sb_velocity_modes(dim, transform, work->modes);
    return (mode_list){dim * (dim + 1), work->modes};
  case SB_ON_STREAM:
    stream_modes(transform, work);
    return (mode_list){SB_STREAM_PARTIALS, work->curls};
  case SB_ON_PRESSURE:
    work->modes->value[0] = transform->reciprocal; /* p = p̂ / det J */
    return (mode_list){1, work->modes};
  default:
    scalar_modes(dim, transform, work->modes);
    return (mode_list){dim + 1, work->modes};
  }
}

SB_INLINE void pair_modes(const int dim, const sb_weak_form *form, bool on_wall,
                          const sb_quadrature_point *point, mode_list modes, size_t step,
                          double *restrict factors) {
  const bool symmetric = sb_is_symmetric(form);
  const size_t count = (size_t)modes.count;
  for (size_t t = 0; t < count; t++) {
    sb_state flux;
    sb_flux(form, on_wall, &point->at, &modes.at[t], &flux);
    for (size_t s = symmetric ? t : 0; s < count; s++) {
      sb_lanes factor;
      sb_flux_times(dim, &flux, &modes.at[s], &factor);
      factor *= point->weight;
      SB_WRITE(factors + (s * count + t) * step) = factor;
      if (symmetric)
        SB_WRITE(factors + (t * count + s) * step) = factor;
    }
  }
}

void sb_find_factors(const sb_weak_form *form, int dim, bool on_wall,
                     const sb_quadrature_point *point, sb_mode_space *work, size_t step,
                     double *factors) {
  const mode_list modes = find_modes(form->unknowns, dim, &point->transform, work);
  SB_FOR_DIMENSION(dim, pair_modes, form, on_wall, point, modes, step, factors);
}
