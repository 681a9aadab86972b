#include "core/operators/complex.h"

sb_status sb_derivative_band(sb_arena *arena, const sb_axis *axis, sb_band *band) {
  const sb_bspline *low = &axis->basis[SB_LOW];
  SB_TRY(sb_band_create(arena, low->count, low->count - 1, -1, 2, band));
  for (sb_index i = 0; i < band->rows; i++)
    for (sb_index j = sb_band_first(band, i); j < sb_band_end(band, i); j++)
      *sb_band_at(band, i, j) = (j == i ? 1 : -1) / sb_bspline_integral(low, i);
  return SB_OK;
}

/* Differentiates along one direction, and leaves the others, of the sizes of `field`, as they are.
 */
static sb_status add_derivative(sb_arena *arena, const sb_space *space, const sb_field *field,
                                int direction, double scale, sb_kronecker_term term,
                                sb_kronecker_sum *sum) {
  for (int d = 0; d < space->dim; d++)
    SB_TRY(d == direction ? sb_derivative_band(arena, &space->axis[d], &term.band[d])
                          : sb_band_identity(arena, field->size[d], &term.band[d]));
  sb_band_scale(scale, &term.band[direction]);
  sum->terms[sum->count++] = term;
  return SB_OK;
}

sb_status sb_divergence_sum(sb_arena *arena, const sb_space *space, double scale,
                            sb_kronecker_sum *sum) {
  SB_TRY(sb_kronecker_create(arena, space->dim, space->dim, sum));
  for (int c = 0; c < space->dim; c++)
    SB_TRY(add_derivative(arena, space, &space->pressure, c, scale,
                          (sb_kronecker_term){.column_offset = space->velocity[c].offset}, sum));
  return SB_OK;
}

sb_status sb_curl_sum(sb_arena *arena, const sb_space *space, sb_kronecker_sum *sum) {
  SB_TRY(sb_kronecker_create(arena, 2, 2, sum));
  for (int c = 0; c < 2; c++)
    SB_TRY(add_derivative(arena, space, &space->velocity[c], 1 - c, c ? -1 : 1,
                          (sb_kronecker_term){.row_offset = space->velocity[c].offset}, sum));
  return SB_OK;
}

sb_status sb_kronecker_pair(sb_arena *arena, const sb_kronecker_sum *sum, sb_operator *forward,
                            sb_operator *transpose) {
  sb_kronecker_sum flipped;
  SB_TRY(sb_kronecker_operator(arena, sum, forward));
  SB_TRY(sb_kronecker_transpose(arena, sum, &flipped));
  return sb_kronecker_operator(arena, &flipped, transpose);
}
