/* With J = DF, the gradient of a Piola-mapped velocity is J H J⁻¹ / det J, where
 * H_mj = ∂_j û_m + Σ_c Γ^m_cj û_c − û_m Σ_l Γ^l_lj and Γ^m_cj = (J⁻¹ ∂_c∂_j F)_m. So the viscous
 * form is ω (G H G⁻¹ + Hᵀ) : H′, with the metric G = JᵀJ and ω = ν / |det J|; the Laplace form
 * lacks Hᵀ. Each point stores ω, Γ, and G scaled to determinant 1. */
#include "core/operators/matrix_free.h"

#include "core/base/resources.h"
#include "core/base/simd.h"
#include "core/linalg/vector.h"
#include "core/operators/walls.h"

typedef struct {
  const sb_discretization *discretization;
  sb_sweep volume, pressure;
  sb_walls walls;
  double *weights;  /* ω with the quadrature weight, by line and place */
  double *geometry; /* G and Γ, a vector of places at a time */
} curved;

static inline int pair_count(int dim) {
  return dim * (dim + 1) / 2;
}
static inline int pair(int i, int j) {
  return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
}
static inline int geometry_count(int dim) {
  return (1 + dim) * pair_count(dim);
}

static inline void store_point(const int dim, const sb_map_point *point, double *lane) {
  const double volume = fabs(point->determinant);
  const double scale = 1 / (dim == 2 ? volume : cbrt(volume * volume));
  for (int j = 0; j < dim; j++)
    for (int c = 0; c <= j; c++)
      for (int m = -1; m < dim; m++) {
        double sum = 0;
        for (int i = 0; i < dim; i++)
          sum += m < 0 ? scale * point->jacobian[i][c] * point->jacobian[i][j]
                       : point->inverse[m][i] * point->hessian[i][c][j];
        lane[(size_t)((m + 1) * pair_count(dim) + pair(c, j)) * SB_LANES] = sum;
      }
}

static void store_line(const curved *op, sb_index line) {
  enum { BATCH = SB_MAP_BATCH };
  const sb_settings *settings = &op->discretization->settings;
  const sb_sweep *sweep = &op->volume;
  const int dim = sweep->space->dim;
  const sb_axis_sample *along[SB_MAX_DIM];
  int q[SB_MAX_DIM];
  (void)sb_sweep_locate(sweep, line, 0, along, q);
  const double across[SB_MAX_DIM] = {0, along[1]->xi[q[1]], along[2]->xi[q[2]]};
  const double line_weight = settings->nu * along[1]->weight[q[1]] * along[2]->weight[q[2]];
  for (sb_index first = 0; first < sweep->length; first += BATCH) {
    const int count = SB_MIN(BATCH, sweep->length - first);
    double xi[BATCH];
    double *weight = op->weights + (size_t)line * sweep->length + first;
    sb_map_point points[BATCH];
    for (int i = 0; i < count; i++) {
      const sb_index element = sweep->element_of_span[(first + i) % sweep->stride];
      const sb_axis_sample *sample = &sweep->samples[0][SB_MAX(element, 0)];
      xi[i] = sample->xi[(first + i) / sweep->stride];
      weight[i] = element < 0 ? 0 : line_weight * sample->weight[(first + i) / sweep->stride];
    }
    sb_map_evaluate_line(&settings->problem->map, across, xi, count, points);
    for (int i = 0; i < count; i++) {
      double *lane =
          op->geometry +
          ((size_t)line * sweep->length + first + i - i % SB_LANES) * geometry_count(dim) +
          i % SB_LANES;
      weight[i] /= fabs(points[i].determinant);
      if (dim == 2)
        store_point(2, &points[i], lane);
      else
        store_point(3, &points[i], lane);
    }
  }
}

typedef sb_lanes tensor[SB_MAX_DIM][SB_MAX_DIM];

static inline void adjugate(const int dim, tensor g, tensor inverse) {
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      if (dim == 2)
        inverse[i][j] = i == j ? g[1 - i][1 - j] : -g[i][j];
      else
        inverse[i][j] = g[(i + 1) % 3][(j + 1) % 3] * g[(i + 2) % 3][(j + 2) % 3] -
                        g[(i + 1) % 3][(j + 2) % 3] * g[(i + 2) % 3][(j + 1) % 3];
}

static inline void multiply(const int dim, tensor left, tensor right, tensor product) {
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++) {
      product[i][j] = left[i][0] * right[0][j];
      for (int l = 1; l < dim; l++)
        product[i][j] += left[i][l] * right[l][j];
    }
}

/* connection[c][m][j] = ∂H_mj/∂û_c */
static inline void load_geometry(const int dim, const double *stored, tensor metric,
                                 tensor connection[SB_MAX_DIM]) {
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
  tensor metric;
  tensor inverse;
  tensor connection[SB_MAX_DIM];
  tensor h;
  tensor lowered;
  tensor stress;
  load_geometry(dim, stored, metric, connection);
  for (int m = 0; m < dim; m++)
    for (int j = 0; j < dim; j++) {
      h[m][j] = SB_READ(values + m * field + (1 + j) * length);
      for (int c = 0; c < dim; c++)
        h[m][j] += connection[c][m][j] * SB_READ(values + c * field);
    }
  adjugate(dim, metric, inverse);
  multiply(dim, metric, h, lowered);
  multiply(dim, lowered, inverse, stress);
  sb_lanes on_value[SB_MAX_DIM] = {{0}};
  for (int m = 0; m < dim; m++)
    for (int j = 0; j < dim; j++) {
      const sb_lanes entry = SB_READ(weight) * (stress[m][j] + symmetric * h[j][m]);
      SB_WRITE(values + m * field + (1 + j) * length) = entry;
      for (int c = 0; c < dim; c++)
        on_value[c] += connection[c][m][j] * entry;
    }
  for (int c = 0; c < dim; c++)
    SB_WRITE(values + c * field) = on_value[c];
}

static void viscous(const void *context, const sb_sweep *sweep, sb_index line, double *values) {
  const curved *op = context;
  const double symmetric = op->discretization->settings.form == SB_SYMMETRIC;
  const size_t length = (size_t)sweep->length;
  const size_t first = line * length;
  for (size_t i = 0; i < length && sweep->space->dim == 2; i += SB_LANES)
    viscous_lanes(2, symmetric, op->weights + first + i,
                  op->geometry + (first + i) * geometry_count(2), length, values + i);
  for (size_t i = 0; i < length && sweep->space->dim == 3; i += SB_LANES)
    viscous_lanes(3, symmetric, op->weights + first + i,
                  op->geometry + (first + i) * geometry_count(3), length, values + i);
}

static void mass(const void *context, const sb_sweep *sweep, sb_index line, double *values) {
  const curved *op = context;
  const sb_settings *settings = &op->discretization->settings;
  const double scale = 1 / (settings->nu * sb_stress_factor(settings));
  const double *weight = op->weights + (size_t)line * sweep->length;
  for (sb_index i = 0; i < sweep->length; i++)
    values[i] *= scale * weight[i];
}

static sb_status apply_viscous(void *context, const double *x, double *y) {
  const curved *op = context;
  sb_zero(op->discretization->space.n_u, y);
  sb_sweep_apply(&op->volume, viscous, op, x, y);
  sb_walls_add(&op->walls, x, y);
  return SB_OK;
}

static sb_status apply_mass(void *context, const double *x, double *y) {
  const curved *op = context;
  sb_zero(op->discretization->space.n_p, y);
  sb_sweep_apply(&op->pressure, mass, op, x, y);
  return SB_OK;
}

sb_status sb_curved_operators(sb_arena *arena, const sb_discretization *discretization,
                              sb_operator *a, sb_operator *q) {
  const sb_space *space = &discretization->space;
  curved *op = NULL;
  SB_ALLOC(arena, op, 1);
  op->discretization = discretization;
  SB_TRY(sb_sweep_create(arena, space, sb_velocity_fields(space), 1 + space->dim, SB_INTERIOR,
                         &op->volume));
  SB_TRY(sb_sweep_create(arena, space, sb_pressure_fields(space), 1, SB_INTERIOR, &op->pressure));
  const size_t places = (size_t)op->volume.lines * op->volume.length;
  SB_TRY(sb_memory_require(8.0 * (double)places * (1 + geometry_count(space->dim)),
                           "the geometry at the quadrature points"));
  SB_ALLOC(arena, op->weights, places);
  SB_ALLOC(arena, op->geometry, places * geometry_count(space->dim));
#pragma omp parallel for schedule(static)
  for (sb_index line = 0; line < op->volume.lines; line++)
    store_line(op, line);
  *a = (sb_operator){space->n_u, apply_viscous, op};
  *q = (sb_operator){space->n_p, apply_mass, op};
  return sb_walls_create(arena, discretization, &op->walls);
}
