#include "core/matrix_free/matrix_free.h"

#include "core/base/resources.h"
#include "core/quadrature/factors.h"
#include "core/quadrature/line_basis.h"

enum { PREFETCHED_POINTS = 32 };

/* Over the inside of the patch, or over one wall. */
typedef struct {
  const sb_patch *patch;
  sb_weak_form form;
  sb_line_basis basis;
  /* For each vector of points: the coefficients that vary, and the packed geometry. */
  sb_lanes *stored;
  int per_vector, handedness;
} integral;

typedef struct {
  sb_index rows;
  int count;
  integral integrals[1 + SB_MAX_SIDES];
} sum_of_integrals;

static bool varies(const integral *in, sb_coefficient which) {
  return in->patch->settings.problem->variation[which] != NULL;
}

static sb_lanes *stored_line(const integral *in, sb_index line) {
  return in->stored + (size_t)line * (in->basis.lines.length / SB_LANES) * in->per_vector;
}

static void store_line(const integral *in, sb_index line) {
  sb_lanes *stored = stored_line(in, line);
  sb_batch batch;
  sb_batch_start(in->patch, &in->basis.lines, line, &batch);
  while (sb_batch_next(&batch))
    for (int v = 0; v < batch.vectors; v++, stored += in->per_vector) {
      sb_lanes *next = stored;

      for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
        if (varies(in, which))
          *next++ = batch.coefficient[v][which];
      SB_FOR_DIMENSION(in->patch->space.dim, sb_pack_geometry, &batch.map[v], next);
    }
}

static sb_status store_geometry(sb_arena *arena, integral *in) {
  const sb_lines *lines = &in->basis.lines;
  in->per_vector = SB_PACKED_GEOMETRY(in->patch->space.dim);
  for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
    in->per_vector += varies(in, which);
  const size_t vectors = (size_t)lines->count * (lines->length / SB_LANES) * in->per_vector;
  SB_TRY(sb_memory_require((double)(vectors * sizeof(sb_lanes)),
                           "the geometry at the quadrature points"));
  SB_ALLOC(arena, in->stored, vectors);
#pragma omp parallel for schedule(static)
  for (sb_index line = 0; line < lines->count; line++)
    store_line(in, line);
  return SB_OK;
}

/* From the partials of û to those of the test functions. The entries of u beyond the dimension are
 * 0. */
SB_INLINE void apply_terms(const int dim, const integral *in, const sb_quadrature_point *point,
                           sb_state *u, double *values) {
  const sb_lines *lines = &in->basis.lines;
  sb_state flux;
  sb_push_forward(dim, &point->transform, values, (size_t)lines->length, u);
  sb_flux(&in->form, lines->side != SB_INTERIOR, &point->at, u, &flux);
  sb_pull_back(dim, &point->transform, &point->weight, &flux, (size_t)lines->length, values);
}

SB_INLINE void apply_stored(const int dim, const integral *in, sb_index line, double *values) {
  const sb_lines *lines = &in->basis.lines;
  const sb_gauss_point start = sb_lines_point(lines, line, 0);
  const double across = in->handedness * sb_weight_across(&start);
  const sb_lanes *stored = stored_line(in, line);
  sb_quadrature_point point;
  sb_state u = {0};
  point.at.settings = &in->patch->settings;
  for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
    point.at.coefficient[which] = SB_BROADCAST(sb_coefficient_factor(point.at.settings, which));
  for (sb_index place = 0; place < lines->length; place += SB_LANES, stored += in->per_vector) {
    const sb_lanes *next = stored;
    for (int v = 0; v < SB_PACKED_GEOMETRY(dim); v += SB_VECTORS_IN_CACHE_LINE)
      __builtin_prefetch(stored + PREFETCHED_POINTS / SB_LANES * in->per_vector + v);

    for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
      if (varies(in, which))
        point.at.coefficient[which] = *next++;
    sb_unpack_geometry(dim, next, &point.transform);
    point.weight = across * SB_READ(lines->weight + place) * point.transform.determinant;
    if (lines->side != SB_INTERIOR)
      sb_move_to_side(in->patch, lines->side, &point);
    apply_terms(dim, in, &point, &u, values + place);
  }
}

static void apply_with_stored_geometry(const void *context, const sb_lines *lines, sb_index line,
                                       double *values) {
  SB_FOR_DIMENSION(lines->space->dim, apply_stored, context, line, values);
}

static void apply_with_new_geometry(const void *context, const sb_lines *lines, sb_index line,
                                    double *values) {
  const integral *in = context;
  sb_state u = {0};
  sb_batch batch;
  sb_batch_start(in->patch, lines, line, &batch);
  while (sb_batch_next(&batch))
    for (int v = 0; v < batch.vectors; v++) {
      sb_quadrature_point point;
      sb_batch_point(&batch, v, &point);
      SB_FOR_DIMENSION(lines->space->dim, apply_terms, in, &point, &u,
                       values + sb_batch_place(&batch, v));
    }
}

static sb_status apply(void *context, const double *x, double *y) {
  const sum_of_integrals *sum = context;
  sb_zero(sum->rows, y);
  for (const integral *in = sum->integrals; in < sum->integrals + sum->count; in++)
    sb_line_basis_apply(
        &in->basis, in->stored ? apply_with_stored_geometry : apply_with_new_geometry, in, x, y);
  return SB_OK;
}

sb_status sb_pointwise_operator(sb_arena *arena, const sb_patch *patch, const sb_space *space,
                                const sb_weak_form *form, sb_geometry_policy policy,
                                sb_operator *product) {
  sum_of_integrals *sum = NULL;
  SB_ALLOC(arena, sum, 1);
  sum->rows = space->n_u;
  for (int side = SB_INTERIOR; side < 2 * space->dim; side++) {
    if (!sb_acts_on(form, space, side))
      continue;
    integral *in = &sum->integrals[sum->count++];
    *in = (integral){.patch = patch, .form = *form, .handedness = sb_handedness(patch)};
    SB_TRY(sb_line_basis_create(arena, space, sb_velocity_fields(space), 1 + space->dim, side,
                                &in->basis));
    if (policy == SB_STORE_GEOMETRY && !sb_uses_wind(form))
      SB_TRY(store_geometry(arena, in));
  }
  *product = (sb_operator){space->n_u, apply, sum};
  return SB_OK;
}
