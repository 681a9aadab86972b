#include "core/fields/stream_function.h"

#include <math.h>

static const double finest_step = 1e-9;
enum { MAX_TRIALS = 2000 }; /* ends a crawl along a wall, where ψ is only rounding */

sb_status sb_stream_function_create(sb_arena *arena, const sb_space *space, const double *velocity,
                                    sb_stream_function *psi) {
  if (space->dim != 2)
    return SB_FAIL(SB_BAD_INPUT, "only a plane flow has a stream function");
  const sb_index width = space->axis[0].basis[SB_HIGH].count;
  const sb_bspline *low = &space->axis[1].basis[SB_LOW];
  psi->space = space;
  SB_ALLOC(arena, psi->coefficients, (size_t)width * (low->count + 1));
  /* The antiderivative of a spline has the running sums of coefficient × integral. */
  for (sb_index j = 0; j < low->count; j++)
    for (sb_index i = 0; i < width; i++) {
      const sb_index unknown =
          sb_field_unknown(&space->velocity[0], (sb_index[SB_MAX_DIM]){i, j, 0});
      if (unknown >= 0)
        psi->coefficients[(j + 1) * width + i] =
            psi->coefficients[j * width + i] + sb_bspline_integral(low, j) * velocity[unknown];
    }
  return SB_OK;
}

double sb_stream_function_at(const sb_stream_function *psi, const double xi[SB_MAX_DIM]) {
  sb_index first[2];
  double shape[2][1][SB_MAX_ORDER];
  for (int d = 0; d < 2; d++) {
    const sb_bspline *basis = &psi->space->axis[d].basis[SB_HIGH];
    first[d] = sb_bspline_first(basis, xi[d]);
    sb_bspline_evaluate(basis, first[d], xi[d], 0, shape[d]);
  }
  const sb_index width = psi->space->axis[0].basis[SB_HIGH].count;
  double sum = 0;
  for (int b = 0; b <= psi->space->degree + 1; b++)
    for (int a = 0; a <= psi->space->degree + 1; a++)
      sum += shape[0][0][a] * shape[1][0][b] *
             psi->coefficients[(first[1] + b) * width + first[0] + a];
  return sum;
}

/* Compass search: take the first of four steps that climbs, or halve the step. */
double sb_stream_function_extreme(const sb_stream_function *psi, double sign, double step,
                                  double xi[SB_MAX_DIM]) {
  double best = sb_stream_function_at(psi, xi);
  for (int trial = 0; trial < MAX_TRIALS && step > finest_step; trial++) {
    bool climbed = false;
    for (int move = 0; move < 4 && !climbed; move++) {
      const int d = move / 2;
      const double kept = xi[d];
      xi[d] = fmin(fmax(kept + (move % 2 ? step : -step), 0), 1);
      const double value = sb_stream_function_at(psi, xi);
      climbed = sign * value > sign * best;
      best = climbed ? value : best;
      xi[d] = climbed ? xi[d] : kept;
    }
    step /= climbed ? 1 : 2;
  }
  return best;
}
