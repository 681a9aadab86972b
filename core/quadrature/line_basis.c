#include "core/quadrature/line_basis.h"

#include "core/base/loops.h"
#include "core/kronecker/rows.h"

#include <omp.h>
#include <string.h>

enum { MARGIN = SB_SPAN_MARGIN };

/* Calls an inline function with the usual counts of functions or points as constants, so that its
 * loops unroll. */
#define FOR_COUNT(count, function, ...)                                                            \
  ((count) == 3   ? function(3, __VA_ARGS__)                                                       \
   : (count) == 4 ? function(4, __VA_ARGS__)                                                       \
   : (count) == 5 ? function(5, __VA_ARGS__)                                                       \
                  : function(count, __VA_ARGS__))

/* The rows of a field's coefficients that reach a line, and how each variant weighs them. Variant 0
 * is the value across the line, and variant d the derivative in direction d. */
typedef struct {
  size_t offset, stride[SB_MAX_DIM];
  int count[SB_MAX_DIM];
  sb_index skipped, length; /* where the free functions lie in the line's window */
  const double *shape[SB_MAX_DIM][2];
} crossing;

static size_t window_length(const sb_line_basis *s) {
  return (size_t)s->lines.stride + MARGIN;
}

static int order_of(const sb_line_basis *s, sb_basis basis) {
  return s->lines.space->axis[0].basis[basis].degree + 1;
}

static double *shape_row(const sb_line_basis *s, sb_basis basis, int q, int derivative) {
  return s->shape[basis] + (size_t)(2 * q + derivative) * order_of(s, basis) * s->lines.stride;
}

static sb_status tabulate(sb_arena *arena, sb_line_basis *s, sb_basis basis) {
  SB_ALLOC(arena, s->shape[basis], (size_t)2 * s->lines.length * order_of(s, basis));
  for (const sb_axis_sample *sample = s->lines.samples[0];
       sample < s->lines.samples[0] + s->lines.elements[0]; sample++)
    for (int row = 0; row < 2 * sample->count; row++)
      for (int a = 0; a < order_of(s, basis); a++)
        shape_row(s, basis, row / 2,
                  row % 2)[a * s->lines.stride + sample->first - s->lines.samples[0]->first] =
            sample->shape[basis][row / 2][row % 2][a];
  return SB_OK;
}

sb_status sb_line_basis_create(sb_arena *arena, const sb_space *space, sb_field_list fields,
                               int partials, int side, sb_line_basis *basis) {
  sb_line_basis *s = basis;
  *s = (sb_line_basis){.fields = fields, .partials = partials};
  SB_TRY(sb_lines_create(arena, space, side, &s->lines));
  SB_TRY(tabulate(arena, s, SB_LOW));
  SB_TRY(tabulate(arena, s, SB_HIGH));
  const size_t values = (size_t)fields.count * partials * s->lines.length;
  s->work_length = SB_ROUND_TO_CACHE_LINES(values + (SB_MAX_DIM + 1) * window_length(s));
  SB_ALLOC(arena, s->work, s->work_length * omp_get_max_threads());
  return SB_OK;
}

static crossing cross(const sb_line_basis *s, const sb_field *field, sb_index line) {
  const sb_gauss_point point = sb_lines_point(&s->lines, line, 0);
  const sb_axis_sample *const *along = point.along;
  crossing c = {.offset = (size_t)field->offset,
                .stride = {1, field->size[0], (size_t)field->size[0] * field->size[1]}};

  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_index reach =
        s->lines.space->axis[d].basis[field->basis[d]].degree + (d == 0 ? s->lines.spans : 1);
    const sb_index first = SB_MAX(along[d]->first, field->begin[d]);
    c.count[d] = SB_MIN(along[d]->first + reach, field->begin[d] + field->size[d]) - first;
    c.offset += (size_t)(first - field->begin[d]) * c.stride[d];
    for (int r = 0; r < 2; r++)
      c.shape[d][r] = along[d]->shape[field->basis[d]][point.q[d]][r] + first - along[d]->first;
    if (d == 0)
      c.skipped = first - along[d]->first;
  }
  c.length = c.count[0];
  return c;
}

static int variant_count(const sb_line_basis *s) {
  return SB_MAX(s->partials - 1, 1);
}

/* Partials 0 and 1 come from variant 0, and partial 1 + d from variant d. */
static int variant_of(int partial) {
  return SB_MAX(partial - 1, 0);
}

static void contract(const sb_line_basis *s, const crossing *c, const double *x, double *windows) {
  double *part = windows + SB_MAX_DIM * window_length(s);
  memset(windows, 0, variant_count(s) * window_length(s) * sizeof *windows);
  for (int v = 0; v < variant_count(s); v++) {
    double *window = windows + v * window_length(s) + c->skipped;
    if (s->lines.space->dim == 2) {
      sb_combine_rows(x + c->offset, c->stride[1], c->shape[1][v == 1], c->count[1], c->length,
                      window);
      continue;
    }
    for (int g = 0; g < c->count[2]; g++) {
      sb_combine_rows(x + c->offset + g * c->stride[2], c->stride[1], c->shape[1][v == 1],
                      c->count[1], c->length, part);
      for (sb_index i = 0; i < c->length; i++)
        window[i] += c->shape[2][v == 2][g] * part[i];
    }
  }
}

SB_INLINE void evaluate(const int order, const sb_line_basis *s, sb_basis basis,
                        const double *windows, double *restrict values) {
  const sb_index stride = s->lines.stride;
  for (int partial = 0; partial < s->partials; partial++)
    for (int q = 0; q < s->lines.samples[0]->count; q++, values += stride) {
      const double *shape = shape_row(s, basis, q, partial == 1);
      const double *window = windows + variant_of(partial) * window_length(s);
      for (sb_index span = 0; span < stride; span += SB_LANES) {
        sb_lanes sum = {0};
        for (int a = 0; a < order; a++)
          sum += SB_READ(shape + a * stride + span) * SB_READ(window + span + a);
        SB_WRITE(values + span) = sum;
      }
    }
}

SB_INLINE void integrate(const int points, const sb_line_basis *s, sb_basis basis,
                         const double *values, double *restrict windows) {
  const int order = order_of(s, basis);
  const sb_index stride = s->lines.stride;
  const size_t point_step = (size_t)2 * order * stride;
  memset(windows, 0, variant_count(s) * window_length(s) * sizeof *windows);
  for (int partial = 0; partial < s->partials; partial++, values += s->lines.length)
    for (int a = 0; a < order; a++) {
      const double *shape = shape_row(s, basis, 0, partial == 1) + (size_t)a * stride;
      double *window = windows + variant_of(partial) * window_length(s) + a;
      for (sb_index span = 0; span < stride; span += SB_LANES) {
        sb_lanes sum = SB_READ(window + span);
        for (int q = 0; q < points; q++)
          sum += SB_READ(shape + q * point_step + span) * SB_READ(values + q * stride + span);
        SB_WRITE(window + span) = sum;
      }
    }
}

static void spread(const sb_line_basis *s, const crossing *c, const double *windows, double *y) {
  const double *restrict window[SB_MAX_DIM];
  for (int v = 0; v < SB_MAX_DIM; v++)
    window[v] = windows + SB_MIN(v, variant_count(s) - 1) * window_length(s) + c->skipped;
  for (int g = 0; g < c->count[2]; g++)
    for (int b = 0; b < c->count[1]; b++) {
      double weight[SB_MAX_DIM];
      for (int v = 0; v < SB_MAX_DIM; v++)
        weight[v] = v < variant_count(s) ? c->shape[1][v == 1][b] * c->shape[2][v == 2][g] : 0;
      double *restrict row = y + c->offset + g * c->stride[2] + b * c->stride[1];
#pragma omp simd
      for (sb_index i = 0; i < c->length; i++)
        row[i] += weight[0] * window[0][i] + weight[1] * window[1][i] + weight[2] * window[2][i];
    }
}

double *sb_line_values(const sb_line_basis *basis, sb_index line, const double *x) {
  const size_t per_field = (size_t)basis->partials * basis->lines.length;
  double *values = basis->work + basis->work_length * omp_get_thread_num();
  double *windows = values + basis->fields.count * per_field;
  if (!x)
    return values;
  for (int f = 0; f < basis->fields.count; f++) {
    const crossing c = cross(basis, &basis->fields.field[f], line);
    contract(basis, &c, x, windows);
    const sb_basis along = basis->fields.field[f].basis[0];
    FOR_COUNT(order_of(basis, along), evaluate, basis, along, windows, values + f * per_field);
  }
  return values;
}

static void apply_line(const sb_line_basis *s, sb_pointwise *pointwise, const void *context,
                       sb_index line, const double *x, double *y) {
  const size_t per_field = (size_t)s->partials * s->lines.length;
  double *values = sb_line_values(s, line, x);
  double *windows = values + s->fields.count * per_field;
  pointwise(context, &s->lines, line, values);
  for (int f = 0; f < s->fields.count; f++) {
    const crossing c = cross(s, &s->fields.field[f], line);
    const sb_basis along = s->fields.field[f].basis[0];
    FOR_COUNT(s->lines.samples[0]->count, integrate, s, along, values + f * per_field, windows);
    spread(s, &c, windows, y);
  }
}

/* Slabs of k + 1 layers of elements share functions with their neighbours only, so the even ones
 * can run together, and then the odd ones. */
void sb_line_basis_apply(const sb_line_basis *basis, sb_pointwise *pointwise, const void *context,
                         const double *x, double *y) {
  const sb_lines *lines = &basis->lines;
  const sb_index layer = lines->count / lines->elements[lines->space->dim - 1];
  const sb_index slab = layer * (lines->space->degree + 1);
  const sb_index slabs = (lines->count + slab - 1) / slab;
  for (int parity = 0; parity < 2; parity++)
    SB_SHARE_IF(
        slabs > 3, for (sb_index i = parity; i < slabs; i += 2) {
          for (sb_index line = i * slab; line < SB_MIN((i + 1) * slab, lines->count); line++)
            apply_line(basis, pointwise, context, line, x, y);
        });
}
