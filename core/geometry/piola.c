#include "core/geometry/piola.h"

/* With P = DF / det DF: ∂_j u = (∂_j P) û + P ∂_j û, ∂_j P = ∂_j DF / det DF − P ∂_j log det DF,
 * and ∂_j log det DF = tr(DF⁻¹ ∂_j DF). */
static inline void transform(const int dim, const sb_map_point *point, sb_piola *piola) {
  const double scale = 1 / point->determinant;
  double log_slope[SB_MAX_DIM] = {0};
  for (int j = 0; j < dim; j++)
    for (int i = 0; i < dim; i++)
      for (int l = 0; l < dim; l++)
        log_slope[j] += point->inverse[l][i] * point->hessian[i][l][j];

  for (int c = 0; c < dim; c++) {
    sb_velocity *const mode = piola->mode[c];
    for (int s = 0; s <= dim; s++)
      mode[s] = (sb_velocity){0};
    for (int i = 0; i < dim; i++) {
      const double p = mode[0].value[i] = scale * point->jacobian[i][c];
      for (int j = 0; j < dim; j++) {
        const double p_slope = scale * point->hessian[i][c][j] - p * log_slope[j];
        for (int l = 0; l < dim; l++) {
          mode[0].gradient[i][l] += p_slope * point->inverse[j][l];
          mode[1 + j].gradient[i][l] = p * point->inverse[j][l];
        }
      }
    }
  }
}

void sb_piola_at(int dim, const sb_map_point *point, sb_piola *piola) {
  /* A constant dimension lets the compiler unroll every loop. */
  if (dim == 2)
    transform(2, point, piola);
  else
    transform(3, point, piola);
}
