/* With J = DF, the gradient of a Piola-mapped velocity is J H J⁻¹ / det J, where
 * H_mj = ∂_j û_m + Σ_c Γ^m_cj û_c − û_m Σ_l Γ^l_lj and Γ^m_cj = (J⁻¹ ∂_c∂_j F)_m. So the viscous
 * form is ω (G H G⁻¹ + Hᵀ) : H′, with the metric G = JᵀJ and ω = ν / |det J|; the Laplace form
 * lacks Hᵀ. Each point stores ω, G and Γ. */
#include "core/matrix_free/volume.h"

#include "core/base/simd.h"

static inline int pair_count(int dim) {
  return dim * (dim + 1) / 2;
}
static inline int pair(int i, int j) {
  return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
}
static inline int geometry_count(int dim) {
  return (1 + dim) * pair_count(dim);
}

static inline void store_vector(const int dim, const sb_map_lanes *points, double *stored) {
  for (int j = 0; j < dim; j++)
    for (int c = 0; c <= j; c++)
      for (int m = -1; m < dim; m++) {
        sb_lanes sum = {0};
        for (int i = 0; i < dim; i++)
          sum += m < 0 ? points->jacobian[i][c] * points->jacobian[i][j]
                       : points->inverse[m][i] * points->hessian[i][c][j];
        SB_WRITE(stored + (size_t)((m + 1) * pair_count(dim) + pair(c, j)) * SB_LANES) = sum;
      }
}

/* A line holds its weights, then the viscosity's factors if it varies, then G and Γ, a vector of
 * places at a time. */
static size_t geometry_offset(const sb_patch *patch, const sb_sweep *sweep) {
  return (size_t)(patch->viscosity.at ? 2 : 1) * sweep->length;
}

size_t sb_line_size(const sb_patch *patch, const sb_sweep *sweep) {
  return geometry_offset(patch, sweep) + (size_t)sweep->length * geometry_count(patch->space.dim);
}

void sb_store_line(const sb_patch *patch, const sb_sweep *sweep, sb_index line, double *stored) {
  const int dim = patch->space.dim;
  double *geometry = stored + geometry_offset(patch, sweep);
  sb_batch batch;
  for (batch.first = batch.vectors = 0; sb_sweep_batch(sweep, patch, line, &batch);)
    for (int v = 0; v < batch.vectors; v++) {
      const size_t place = (size_t)batch.first + (size_t)v * SB_LANES;
      const sb_map_lanes *points = &batch.points[v];
      SB_WRITE(stored + place) = patch->settings.nu * batch.relative_nu[v] * batch.measure[v] /
                                 (points->determinant * points->determinant);
      if (patch->viscosity.at)
        SB_WRITE(stored + sweep->length + place) = batch.relative_nu[v];
      SB_FOR_DIMENSION(dim, store_vector, points, geometry + place * geometry_count(dim));
    }
}

static inline void multiply(const int dim, sb_lane_matrix left, sb_lane_matrix right,
                            sb_lane_matrix product) {
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++) {
      product[i][j] = left[i][0] * right[0][j];
      for (int l = 1; l < dim; l++)
        product[i][j] += left[i][l] * right[l][j];
    }
}

/* connection[c][m][j] = ∂H_mj/∂û_c */
static inline void load_geometry(const int dim, const double *stored, sb_lane_matrix metric,
                                 sb_lane_matrix connection[SB_MAX_DIM]) {
  for (int j = 0; j < dim; j++) {
    sb_lanes trace = {0};
    for (int c = 0; c < dim; c++) {
      metric[c][j] = SB_READ(stored + (size_t)pair(c, j) * SB_LANES);
      for (int m = 0; m < dim; m++)
        connection[c][m][j] =
            SB_READ(stored + (size_t)((m + 1) * pair_count(dim) + pair(c, j)) * SB_LANES);
      trace += connection[c][c][j];
    }
    for (int c = 0; c < dim; c++)
      connection[c][c][j] -= trace;
  }
}

static inline __attribute__((always_inline)) void viscous_lanes(const int dim, double symmetric,
                                                                const double *weight,
                                                                const double *stored, size_t length,
                                                                double *values) {
  const size_t field = (dim + 1) * length;
  sb_lane_matrix metric;
  sb_lane_matrix adjugate;
  sb_lane_matrix connection[SB_MAX_DIM];
  sb_lane_matrix h;
  sb_lane_matrix lowered;
  sb_lane_matrix stress;
  load_geometry(dim, stored, metric, connection);
  for (int m = 0; m < dim; m++)
    for (int j = 0; j < dim; j++) {
      h[m][j] = SB_READ(values + m * field + (1 + j) * length);
      for (int c = 0; c < dim; c++)
        h[m][j] += connection[c][m][j] * SB_READ(values + c * field);
    }
  sb_lanes determinant;
  sb_lane_adjugate(dim, metric, adjugate, &determinant);
  const sb_lanes scale = 1 / determinant;
  multiply(dim, metric, h, lowered);
  multiply(dim, lowered, adjugate, stress);
  sb_lanes on_value[SB_MAX_DIM] = {{0}};
  for (int m = 0; m < dim; m++)
    for (int j = 0; j < dim; j++) {
      const sb_lanes entry = SB_READ(weight) * (scale * stress[m][j] + symmetric * h[j][m]);
      SB_WRITE(values + m * field + (1 + j) * length) = entry;
      for (int c = 0; c < dim; c++)
        on_value[c] += connection[c][m][j] * entry;
    }
  for (int c = 0; c < dim; c++)
    SB_WRITE(values + c * field) = on_value[c];
}

void sb_viscous_line(const sb_patch *patch, const sb_sweep *sweep, const double *stored,
                     double *values) {
  const double symmetric = patch->settings.form == SB_SYMMETRIC_GRADIENT;
  const double *geometry = stored + geometry_offset(patch, sweep);
  const size_t length = (size_t)sweep->length;
  for (size_t i = 0; i < length && patch->space.dim == 2; i += SB_LANES)
    viscous_lanes(2, symmetric, stored + i, geometry + i * geometry_count(2), length, values + i);
  for (size_t i = 0; i < length && patch->space.dim == 3; i += SB_LANES)
    viscous_lanes(3, symmetric, stored + i, geometry + i * geometry_count(3), length, values + i);
}

void sb_mass_line(const sb_patch *patch, const sb_sweep *sweep, const double *stored, bool plain,
                  double *values) {
  const double scale = 1 / (patch->settings.nu * sb_stress_factor(&patch->settings));
  const double *factor = stored + sweep->length;
  for (sb_index i = 0; i < sweep->length; i++)
    values[i] *= scale * stored[i];
  for (sb_index i = 0; i < sweep->length && patch->viscosity.at; i++)
    values[i] /= plain ? factor[i] : factor[i] * factor[i];
}
