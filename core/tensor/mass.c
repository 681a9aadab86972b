#include "core/tensor/mass.h"

#include "core/linalg/vector.h"
#include "core/tensor/univariate.h"

typedef struct {
  int dim;
  sb_field field;
  sb_band_factor factor[SB_MAX_DIM];
} mass;

static sb_status apply(void *context, const double *x, double *y) {
  const mass *m = context;
  sb_copy(m->field.count, x, y);
  for (int d = 0; d < m->dim; d++)
    sb_band_solve(&m->factor[d], sb_lines_along(m->field.size, d), y);
  return SB_OK;
}

sb_status sb_parametric_mass_inverse(sb_arena *arena, const sb_space *space, sb_operator *inverse) {
  mass *m = NULL;
  SB_ALLOC(arena, m, 1);
  *m = (mass){.dim = space->dim, .field = space->pressure};
  for (int d = 0; d < space->dim; d++) {
    const sb_factor functions = sb_field_factor(&space->pressure, d, 0);
    sb_band band;
    SB_TRY(sb_univariate_matrix(arena, &space->axis[d], functions, functions, NULL, &band));
    SB_TRY(sb_band_factorize(arena, &band, &m->factor[d]));
  }
  *inverse = (sb_operator){space->n_p, apply, m};
  return SB_OK;
}
