#include "core/quadrature/sweep.h"

#include "core/base/loops.h"
#include "core/discretization/viscosity.h"
#include "core/kronecker/rows.h"

#include <omp.h>
#include <string.h>

enum { MARGIN = SB_SPAN_MARGIN };

/* The rows of a field's coefficients that reach a line, and how each variant weighs them. Variant 0
 * is the value across the line, and variant d the derivative in direction d. */
typedef struct {
  size_t offset, stride[SB_MAX_DIM];
  int count[SB_MAX_DIM];
  sb_index skipped, length; /* where the free functions lie in the line's window */
  const double *shape[SB_MAX_DIM][2];
} crossing;

static size_t window_length(const sb_sweep *s) {
  return (size_t)s->stride + MARGIN;
}

static int order_of(const sb_sweep *s, sb_basis basis) {
  return s->space->axis[0].basis[basis].degree + 1;
}

static double *shape_row(const sb_sweep *s, sb_basis basis, int q, int derivative) {
  return s->shape[basis] + (size_t)(2 * q + derivative) * order_of(s, basis) * s->stride;
}

static sb_status tabulate(sb_arena *arena, sb_sweep *s, sb_basis basis) {
  SB_ALLOC(arena, s->shape[basis], (size_t)2 * s->length * order_of(s, basis));
  for (const sb_axis_sample *sample = s->samples[0]; sample < s->samples[0] + s->elements[0];
       sample++)
    for (int row = 0; row < 2 * sample->count; row++)
      for (int a = 0; a < order_of(s, basis); a++)
        shape_row(s, basis, row / 2,
                  row % 2)[a * s->stride + sample->first - s->samples[0]->first] =
            sample->shape[basis][row / 2][row % 2][a];
  return SB_OK;
}

static sb_status list_places(sb_arena *arena, sb_sweep *s) {
  SB_ALLOC(arena, s->element_of_span, s->stride);
  SB_ALLOC(arena, s->xi, s->length);
  SB_ALLOC(arena, s->weight, s->length);
  for (sb_index span = 0, e = 0; span < s->stride; span++) {
    const bool filled = e < s->elements[0] && s->samples[0][e].first - s->samples[0]->first == span;
    s->element_of_span[span] = filled ? e++ : -1;
    const sb_axis_sample *sample = &s->samples[0][e - 1];
    for (int q = 0; q < sample->count; q++) {
      s->xi[q * s->stride + span] = sample->xi[q];
      s->weight[q * s->stride + span] = filled ? sample->weight[q] : 0;
    }
  }
  return SB_OK;
}

sb_status sb_sweep_create(sb_arena *arena, const sb_space *space, sb_field_list fields, int slots,
                          int side, sb_sweep *sweep) {
  sb_sweep *s = sweep;
  *s = (sb_sweep){space, fields, slots, .lines = 1};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const bool across = side != SB_INTERIOR && d == side / 2;
    s->samples[d] = across ? &space->axis[d].end[side % 2] : space->axis[d].gauss;
    s->elements[d] = across ? 1 : space->axis[d].elements;
    s->lines *= d > 0 ? s->elements[d] * s->samples[d]->count : 1;
  }
  s->spans = s->samples[0][s->elements[0] - 1].first - s->samples[0]->first + 1;
  s->stride = SB_ROUND_TO_LANES(s->spans);
  s->length = s->stride * s->samples[0]->count;
  SB_TRY(list_places(arena, s));
  SB_TRY(tabulate(arena, s, SB_LOW));
  SB_TRY(tabulate(arena, s, SB_HIGH));
  s->work_length = (size_t)fields.count * slots * s->length + (SB_MAX_DIM + 1) * window_length(s);
  s->work_length = SB_ROUND_TO_CACHE_LINES(s->work_length);
  SB_ALLOC(arena, s->work, s->work_length * omp_get_max_threads());
  return SB_OK;
}

static void locate_line(const sb_sweep *s, sb_index line, const sb_axis_sample *along[SB_MAX_DIM],
                        int q[SB_MAX_DIM]) {
  for (int d = 1; d < SB_MAX_DIM; d++) {
    q[d] = line % s->samples[d]->count;
    line /= s->samples[d]->count;
    along[d] = &s->samples[d][line % s->elements[d]];
    line /= s->elements[d];
  }
}

bool sb_sweep_locate(const sb_sweep *sweep, sb_index line, sb_index place,
                     const sb_axis_sample *along[SB_MAX_DIM], int q[SB_MAX_DIM]) {
  const sb_index element = sweep->element_of_span[place % sweep->stride];
  locate_line(sweep, line, along, q);
  along[0] = &sweep->samples[0][SB_MAX(element, 0)];
  q[0] = place / sweep->stride;
  return element >= 0;
}

bool sb_sweep_batch(const sb_sweep *sweep, const sb_patch *patch, sb_index line, sb_batch *batch) {
  const sb_axis_sample *along[SB_MAX_DIM];
  int q[SB_MAX_DIM];
  batch->first += batch->vectors * SB_LANES;
  batch->vectors = SB_MIN(SB_MAP_BATCH, sweep->length - batch->first) / SB_LANES;
  if (batch->vectors == 0)
    return false;
  locate_line(sweep, line, along, q);
  for (int d = 0; d < SB_MAX_DIM; d++)
    batch->across[d] = d > 0 ? along[d]->xi[q[d]] : 0;
  batch->xi = sweep->xi + batch->first;
  sb_map_evaluate_lanes(&patch->shape->map, batch->across, batch->xi, batch->vectors,
                        batch->points);
  const double line_weight = along[1]->weight[q[1]] * along[2]->weight[q[2]];
  for (int v = 0; v < batch->vectors; v++) {
    const sb_index place = batch->first + v * SB_LANES;
    /* The determinant has one sign throughout a patch. */
    batch->measure[v] = copysign(line_weight, batch->points[v].determinant[0]) *
                        SB_READ(sweep->weight + place) * batch->points[v].determinant;
    batch->relative_nu[v] = (sb_lanes){0} + 1;
    q[0] = place / sweep->stride;
    for (int lane = 0; lane < SB_LANES && patch->viscosity.at; lane++) {
      along[0] =
          &sweep->samples[0][SB_MAX(sweep->element_of_span[place % sweep->stride + lane], 0)];
      batch->relative_nu[v][lane] = sb_inner_viscosity(patch, along, q);
    }
  }
  return true;
}

static crossing cross(const sb_sweep *s, const sb_field *field, sb_index line) {
  const sb_axis_sample *along[SB_MAX_DIM] = {s->samples[0]};
  int q[SB_MAX_DIM] = {0};
  crossing c = {.offset = (size_t)field->offset,
                .stride = {1, field->size[0], (size_t)field->size[0] * field->size[1]}};
  locate_line(s, line, along, q);
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_index reach =
        s->space->axis[d].basis[field->basis[d]].degree + (d == 0 ? s->spans : 1);
    const sb_index first = SB_MAX(along[d]->first, field->begin[d]);
    c.count[d] = SB_MIN(along[d]->first + reach, field->begin[d] + field->size[d]) - first;
    c.offset += (size_t)(first - field->begin[d]) * c.stride[d];
    for (int r = 0; r < 2; r++)
      c.shape[d][r] = along[d]->shape[field->basis[d]][q[d]][r] + first - along[d]->first;
    if (d == 0)
      c.skipped = first - along[d]->first;
  }
  c.length = c.count[0];
  return c;
}

static int variant_count(const sb_sweep *s) {
  return SB_MAX(s->slots - 1, 1);
}

/* Slots 0 and 1 come from variant 0, and slot 1 + d from variant d. */
static int variant_of(int slot) {
  return SB_MAX(slot - 1, 0);
}

static void contract(const sb_sweep *s, const crossing *c, const double *x, double *windows) {
  double *part = windows + SB_MAX_DIM * window_length(s);
  memset(windows, 0, variant_count(s) * window_length(s) * sizeof *windows);
  for (int v = 0; v < variant_count(s); v++) {
    double *window = windows + v * window_length(s) + c->skipped;
    for (int g = 0; g < c->count[2]; g++) {
      sb_combine_rows(x + c->offset + g * c->stride[2], c->stride[1], c->shape[1][v == 1],
                      c->count[1], c->length, s->space->dim == 3 ? part : window);
      for (sb_index i = 0; i < c->length && s->space->dim == 3; i++)
        window[i] += c->shape[2][v == 2][g] * part[i];
    }
  }
}

static void evaluate(const sb_sweep *s, sb_basis basis, const double *windows,
                     double *restrict values) {
  const int order = order_of(s, basis);
  const sb_index stride = s->stride;
  for (int slot = 0; slot < s->slots; slot++)
    for (int q = 0; q < s->samples[0]->count; q++, values += stride) {
      const double *shape = shape_row(s, basis, q, slot == 1);
      const double *window = windows + variant_of(slot) * window_length(s);
      for (sb_index span = 0; span < stride; span += SB_LANES) {
        sb_lanes sum = {0};
        for (int a = 0; a < order; a++)
          sum += SB_READ(shape + a * stride + span) * SB_READ(window + span + a);
        SB_WRITE(values + span) = sum;
      }
    }
}

static void integrate(const sb_sweep *s, sb_basis basis, const double *values,
                      double *restrict windows) {
  const int order = order_of(s, basis);
  const int points = s->samples[0]->count;
  const sb_index stride = s->stride;
  const size_t point_step = (size_t)2 * order * stride;
  memset(windows, 0, variant_count(s) * window_length(s) * sizeof *windows);
  for (int slot = 0; slot < s->slots; slot++, values += s->length)
    for (int a = 0; a < order; a++) {
      const double *shape = shape_row(s, basis, 0, slot == 1) + (size_t)a * stride;
      double *window = windows + variant_of(slot) * window_length(s) + a;
      for (sb_index span = 0; span < stride; span += SB_LANES) {
        sb_lanes sum = SB_READ(window + span);
        for (int q = 0; q < points; q++)
          sum += SB_READ(shape + q * point_step + span) * SB_READ(values + q * stride + span);
        SB_WRITE(window + span) = sum;
      }
    }
}

static void spread(const sb_sweep *s, const crossing *c, const double *windows, double *y) {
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

double *sb_sweep_evaluate(const sb_sweep *sweep, sb_index line, const double *x) {
  const size_t per_field = (size_t)sweep->slots * sweep->length;
  double *values = sweep->work + sweep->work_length * omp_get_thread_num();
  double *windows = values + sweep->fields.count * per_field;
  for (int f = 0; f < sweep->fields.count && x; f++) {
    const crossing c = cross(sweep, &sweep->fields.field[f], line);
    contract(sweep, &c, x, windows);
    evaluate(sweep, sweep->fields.field[f].basis[0], windows, values + f * per_field);
  }
  return values;
}

static void apply_line(const sb_sweep *s, sb_pointwise *pointwise, const void *context,
                       sb_index line, const double *x, double *y) {
  const size_t per_field = (size_t)s->slots * s->length;
  double *values = sb_sweep_evaluate(s, line, x);
  double *windows = values + s->fields.count * per_field;
  pointwise(context, s, line, values);
  for (int f = 0; f < s->fields.count; f++) {
    const crossing c = cross(s, &s->fields.field[f], line);
    integrate(s, s->fields.field[f].basis[0], values + f * per_field, windows);
    spread(s, &c, windows, y);
  }
}

/* Slabs of k + 1 layers of elements share functions with their neighbours only, so the even ones
 * can run together, and then the odd ones. */
void sb_sweep_apply(const sb_sweep *sweep, sb_pointwise *pointwise, const void *context,
                    const double *x, double *y) {
  const sb_index slab =
      sweep->lines / sweep->elements[sweep->space->dim - 1] * (sweep->space->degree + 1);
  const sb_index slabs = (sweep->lines + slab - 1) / slab;
  for (int parity = 0; parity < 2; parity++)
    SB_SHARE_IF(
        slabs > 3, for (sb_index i = parity; i < slabs; i += 2) {
          for (sb_index line = i * slab; line < SB_MIN((i + 1) * slab, sweep->lines); line++)
            apply_line(sweep, pointwise, context, line, x, y);
        });
}
