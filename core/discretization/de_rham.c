#include "core/discretization/de_rham.h"

#include "core/discretization/edges.h"
#include "core/linalg/sliced.h"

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

/* The edges of a box that are not 0. */
static sb_index edge_count(const sb_space *space, int direction) {
  sb_index count = 1;
  for (int d = 0; d < space->dim; d++)
    count *= space->axis[d].basis[SB_LOW].count - (d == direction ? 0 : 1);
  return count;
}

sb_status sb_curl_sum(sb_arena *arena, const sb_space *space, sb_kronecker_sum *sum) {
  const int fields = sb_edge_fields(space->dim);
  SB_TRY(sb_kronecker_create(arena, space->dim, SB_CURL_PARTS * fields, sum));
  for (int c = 0; c < space->dim; c++) {
    const sb_field *velocity = &space->velocity[c];
    sb_index offset = 0;
    for (int field = 0; field < fields; field++) {
      const int direction = sb_edge_direction(space->dim, field);
      for (int p = 0; p < SB_CURL_PARTS; p++) {
        const sb_curl_part part = sb_curl_part_of(direction, p);
        if (part.component == c)
          SB_TRY(add_derivative(arena, space, velocity, part.derivative, part.sign,
                                (sb_kronecker_term){velocity->offset, offset}, sum));
      }
      offset += edge_count(space, direction);
    }
  }
  return SB_OK;
}

sb_status sb_kronecker_pair(sb_arena *arena, const sb_kronecker_sum *sum, sb_operator *forward,
                            sb_operator *transpose) {
  sb_kronecker_sum flipped;
  SB_TRY(sb_kronecker_operator(arena, sum, forward));
  SB_TRY(sb_kronecker_transpose(arena, sum, &flipped));
  return sb_kronecker_operator(arena, &flipped, transpose);
}

static sb_status patch_divergence(sb_arena *arena, const sb_space *space, sb_csr *d) {
  sb_index next = 0;
  SB_TRY(sb_csr_create(arena, space->n_p, space->n_u, (int64_t)2 * space->dim * space->n_p, d));
  SB_ASSUME(space->dim <= SB_MAX_DIM);
  for (sb_index row = 0; row < space->n_p; d->start[++row] = next)
    for (int c = 0; c < space->dim; c++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(&space->pressure, row, index);
      const double slope = 1 / sb_bspline_integral(&space->axis[c].basis[SB_LOW], index[c]);
      for (int above = 0; above < 2; above++, index[c]++) {
        const sb_index column = sb_field_unknown(&space->velocity[c], index);
        if (column >= 0) {
          d->column[next] = column;
          d->value[next++] = above ? slope : -slope;
        }
      }
    }
  return SB_OK;
}

sb_status sb_divergence_matrix(sb_arena *arena, const sb_discretization *discretization,
                               sb_csr *matrix) {
  sb_arena *scratch = NULL;
  sb_summand *summands = NULL;
  sb_link *rows = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, summands, discretization->patch_count);
  SB_ALLOC(scratch, rows, discretization->n_p);
  for (sb_index i = 0; i < discretization->n_p; i++)
    rows[i] = sb_link_to(i);
  for (int p = 0; p < discretization->patch_count; p++) {
    const sb_patch *patch = &discretization->patches[p];
    summands[p] = (sb_summand){.rows = rows + patch->first_pressure, .columns = patch->velocity.to};
    SB_TRY(patch_divergence(scratch, &patch->space, &summands[p].matrix));
  }
  SB_TRY(sb_csr_merge(arena, summands, discretization->patch_count, discretization->n_p,
                      discretization->n_u, matrix));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_divergence_pair(sb_arena *arena, const sb_discretization *discretization, double scale,
                             sb_operator *divergence, sb_operator *gradient) {
  sb_kronecker_sum sum;
  sb_csr matrix;
  if (sb_is_box(discretization)) {
    SB_TRY(sb_divergence_sum(arena, &discretization->patches->space, scale, &sum));
    return sb_kronecker_pair(arena, &sum, divergence, gradient);
  }
  SB_TRY(sb_divergence_matrix(arena, discretization, &matrix));
  sb_scale(sb_csr_entries(&matrix), scale, matrix.value, matrix.value);
  return sb_sliced_pair(arena, &matrix, divergence, gradient);
}
