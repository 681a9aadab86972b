/* From the parametric domain to the physical one and back, at a vector of points. With J = DF, a
 * velocity is u = P û with P = J / det J. Its gradient is P H J⁻¹, where
 *
 *   H_mj = ∂_j û_m + Σ_c Γ^m_cj û_c − û_m Σ_l Γ^l_lj  and  Γ^m_cj = (J⁻¹ ∂_c∂_j F)_m. */
#ifndef SB_CORE_QUADRATURE_TRANSFORM_H
#define SB_CORE_QUADRATURE_TRANSFORM_H

#include "core/geometry/piola.h"
#include "core/physics/point.h"

typedef struct {
  sb_lane_matrix piola;                  /* P */
  sb_lane_matrix inverse;                /* J⁻¹ */
  sb_lane_matrix connection[SB_MAX_DIM]; /* ∂H_mj/∂û_c as [c][m][j] */
  sb_lanes determinant, reciprocal;      /* det J, and 1 over that */
} sb_transform;

/* The least that gives a transform: J, and then Γ^m_cj for c ≤ j. In vectors. */
#define SB_PACKED_GEOMETRY(dim) ((dim) * (dim) + (dim) * (dim) * ((dim) + 1) / 2)

SB_INLINE void sb_pack_geometry(const int dim, const sb_map_lanes *map, sb_lanes *packed) {
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      *packed++ = map->jacobian[i][j];
  for (int j = 0; j < dim; j++)
    for (int c = 0; c <= j; c++)
      for (int m = 0; m < dim; m++) {
        sb_lanes sum = map->inverse[m][0] * map->hessian[0][c][j];
        for (int i = 1; i < dim; i++)
          sum += map->inverse[m][i] * map->hessian[i][c][j];
        *packed++ = sum;
      }
}

SB_INLINE void sb_unpack_geometry(const int dim, const sb_lanes *packed, sb_transform *t) {
  sb_lane_matrix jacobian;
  sb_lane_matrix adjugate;
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      jacobian[i][j] = *packed++;
  sb_lane_adjugate(dim, jacobian, adjugate, &t->determinant);
  t->reciprocal = 1 / t->determinant;
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++) {
      t->piola[i][j] = t->reciprocal * jacobian[i][j];
      t->inverse[i][j] = t->reciprocal * adjugate[i][j];
    }
  for (int j = 0; j < dim; j++)
    for (int c = 0; c <= j; c++)
      for (int m = 0; m < dim; m++) {
        t->connection[c][m][j] = *packed;
        t->connection[j][m][c] = *packed++;
      }
  for (int j = 0; j < dim; j++) {
    sb_lanes trace = t->connection[0][0][j];
    for (int l = 1; l < dim; l++)
      trace += t->connection[l][l][j];
    for (int c = 0; c < dim; c++)
      t->connection[c][c][j] -= trace;
  }
}

/* ∇u = P H J⁻¹ */
SB_INLINE void sb_physical_gradient(const int dim, const sb_transform *t, const sb_lanes *h,
                                    sb_state *u) {
  for (int i = 0; i < dim; i++) {
    sb_lanes row[SB_MAX_DIM]; /* of P H */
    for (int j = 0; j < dim; j++) {
      row[j] = t->piola[i][0] * h[j];
      for (int m = 1; m < dim; m++)
        row[j] += t->piola[i][m] * h[m * SB_MAX_DIM + j];
    }
    for (int l = 0; l < dim; l++) {
      sb_lanes sum = row[0] * t->inverse[0][l];
      for (int j = 1; j < dim; j++)
        sum += row[j] * t->inverse[j][l];
      u->gradient[i][l] = sum;
    }
  }
}

/* The partials of û lie `step` doubles apart: each component's value, and then its derivatives. The
 * entries of u beyond the dimension stay as they are. */
SB_INLINE void sb_push_forward(const int dim, const sb_transform *t, const double *partials,
                               size_t step, sb_state *u) {
  const size_t component = (size_t)(dim + 1) * step;
  sb_lanes value[SB_MAX_DIM];
  sb_lanes h[SB_MAX_DIM * SB_MAX_DIM];
  for (int c = 0; c < dim; c++)
    value[c] = SB_READ(partials + c * component);
  for (int m = 0; m < dim; m++) {
    sb_lanes sum = t->piola[m][0] * value[0];
    for (int c = 1; c < dim; c++)
      sum += t->piola[m][c] * value[c];
    u->value[m] = sum;
    for (int j = 0; j < dim; j++) {
      sb_lanes entry = SB_READ(partials + m * component + (1 + j) * step);
      for (int c = 0; c < dim; c++)
        entry += t->connection[c][m][j] * value[c];
      h[m * SB_MAX_DIM + j] = entry;
    }
  }
  sb_physical_gradient(dim, t, h, u);
}

/* The transpose of that, times a weight: what a flux puts on the partials of a test function. */
SB_INLINE void sb_pull_back(const int dim, const sb_transform *t, const sb_lanes *weight,
                            const sb_state *flux, size_t step, double *partials) {
  const size_t component = (size_t)(dim + 1) * step;
  sb_lanes on_value[SB_MAX_DIM];
  for (int c = 0; c < dim; c++) {
    on_value[c] = t->piola[0][c] * flux->value[0];
    for (int i = 1; i < dim; i++)
      on_value[c] += t->piola[i][c] * flux->value[i];
  }
  for (int m = 0; m < dim; m++) {
    sb_lanes row[SB_MAX_DIM]; /* of Pᵀ flux */
    for (int l = 0; l < dim; l++) {
      row[l] = t->piola[0][m] * flux->gradient[0][l];
      for (int i = 1; i < dim; i++)
        row[l] += t->piola[i][m] * flux->gradient[i][l];
    }
    for (int j = 0; j < dim; j++) {
      sb_lanes on_h = row[0] * t->inverse[j][0];
      for (int l = 1; l < dim; l++)
        on_h += row[l] * t->inverse[j][l];
      SB_WRITE(partials + m * component + (1 + j) * step) = *weight * on_h;
      for (int c = 0; c < dim; c++)
        on_value[c] += t->connection[c][m][j] * on_h;
    }
  }
  for (int c = 0; c < dim; c++)
    SB_WRITE(partials + c * component) = *weight * on_value[c];
}

/* The same two for a scalar, whose gradient is J⁻ᵀ times the parametric one. */
static inline void sb_push_scalar(int dim, const sb_transform *t, const double *partials,
                                  size_t step, sb_state *scalar) {
  scalar->value[0] = SB_READ(partials);
  for (int l = 0; l < dim; l++) {
    scalar->gradient[0][l] = SB_BROADCAST(0);
    for (int j = 0; j < dim; j++)
      scalar->gradient[0][l] += SB_READ(partials + (1 + j) * step) * t->inverse[j][l];
  }
}

static inline void sb_pull_back_scalar(int dim, const sb_transform *t, const sb_lanes *weight,
                                       const sb_state *flux, size_t step, double *partials) {
  SB_WRITE(partials) = *weight * flux->value[0];
  for (int j = 0; j < dim; j++) {
    sb_lanes sum = {0};
    for (int l = 0; l < dim; l++)
      sum += flux->gradient[0][l] * t->inverse[j][l];
    SB_WRITE(partials + (1 + j) * step) = *weight * sum;
  }
}

#endif
