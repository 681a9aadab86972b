#include "core/assembly/patch_matrix.h"

#include "core/assembly/factorized.h"
#include "core/base/loops.h"
#include "core/stencils/stencil_rows.h"

typedef struct {
  const sb_patch *patch;
  const sb_weak_form *form;
  sb_lines lines;
} integral;

static void find_factors(const void *context, sb_index line, double *factors) {
  const integral *in = context;
  const sb_lines *lines = &in->lines;
  sb_mode_space work = {0};
  sb_batch batch;
  sb_batch_start(in->patch, lines, line, &batch);
  while (sb_batch_next(&batch))
    for (int v = 0; v < batch.vectors; v++) {
      sb_quadrature_point point;
      sb_batch_point(&batch, v, &point);
      sb_find_factors(in->form, lines->space->dim, lines->side != SB_INTERIOR, &point, &work,
                      (size_t)lines->length, factors + sb_batch_place(&batch, v));
    }
}

static sb_status add_integral(sb_arena *arena, const sb_patch *patch, const sb_grid *grid, int side,
                              const sb_weak_form *form, const sb_stencil *stencil) {
  integral in = {.patch = patch, .form = form};
  const sb_integrand integrand = {.lines = &in.lines,
                                  .partials = sb_partials_of(form->unknowns, grid->space->dim),
                                  .find_factors = find_factors,
                                  .context = &in};
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_lines_create(scratch, grid->space, side, &in.lines));
  SB_TRY(sb_integrate(scratch, &integrand, grid, stencil));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_add_side_terms(sb_arena *arena, const sb_patch *patch, const sb_grid *grid, int side,
                            const sb_weak_form *form, const sb_stencil *stencil) {
  return sb_acts_on_faces(form) ? add_integral(arena, patch, grid, side, form, stencil) : SB_OK;
}

sb_status sb_patch_stencil(sb_arena *arena, const sb_patch *patch, const sb_grid *grid,
                           const sb_weak_form *form, sb_stencil *stencil) {
  SB_TRY(sb_stencil_create(arena, grid, grid->size, sb_is_symmetric(form), stencil));
  for (int side = SB_INTERIOR; side < 2 * grid->space->dim; side++)
    if (sb_acts_on(form, grid->space, side))
      SB_TRY(add_integral(arena, patch, grid, side, form, stencil));
  return SB_OK;
}

sb_status sb_patch_matrix(sb_arena *arena, const sb_patch *patch, const sb_space *space,
                          const sb_space *rows, const sb_weak_form *form, sb_csr *matrix) {
  const sb_grid grid = sb_grid_of(space, form->unknowns);
  sb_arena *scratch = NULL;
  sb_stencil stencil;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_patch_stencil(scratch, patch, &grid, form, &stencil));
  SB_TRY(sb_stencil_rows(arena, &grid, &stencil, sb_fields_of(rows, form->unknowns),
                         sb_fields_of(space, form->unknowns), matrix));
  sb_arena_free(scratch);
  return SB_OK;
}

typedef struct {
  const sb_space *space;
  const sb_field *rows;
  double *slopes[SB_MAX_DIM]; /* scale / ∫φ for the pressure's splines of each direction */
} coupling;

/* The derivative of velocity function j in its own direction is slope_(j−1) φ_(j−1) − slope_j φ_j.
 * `mass` is a row of Q, which fills the box `own`. Returns the end of what it wrote. */
static double *couple_component(const coupling *k, int c, const sb_box *box, const sb_box *own,
                                const double *mass, double *b) {
  const sb_index strides[SB_MAX_DIM] = {1, own->size[0], own->size[0] * own->size[1]};
  const double *slope = k->slopes[c] + own->begin[c];
  sb_index j[SB_MAX_DIM]; /* counted within `own` */
  sb_index first[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++)
    first[d] = box->begin[d] - own->begin[d];
  for (j[2] = first[2]; j[2] < first[2] + box->size[2]; j[2]++)
    for (j[1] = first[1]; j[1] < first[1] + box->size[1]; j[1]++)
      for (j[0] = first[0]; j[0] < first[0] + box->size[0]; j[0]++) {
        const sb_index place = sb_flat_index(own->size, j);
        const double above = j[c] < own->size[c] ? slope[j[c]] * mass[place] : 0;
        const double below = j[c] > 0 ? slope[j[c] - 1] * mass[place - strides[c]] : 0;
        *b++ = above - below;
      }
  return b;
}

static void couple_row(const coupling *k, sb_index row, const double *mass, double *b) {
  const sb_space *space = k->space;
  sb_index index[SB_MAX_DIM];
  sb_field_index(k->rows, row, index);
  const sb_box own = sb_pattern_box(space, k->rows, index, &space->pressure);
  for (int c = 0; c < SB_MIN(space->dim, SB_MAX_DIM); c++) {
    const sb_box box = sb_pattern_box(space, k->rows, index, &space->velocity[c]);
    b = couple_component(k, c, &box, &own, mass, b);
  }
}

sb_status sb_patch_coupling(sb_arena *arena, const sb_space *space, const sb_space *rows,
                            double scale, const sb_csr *mass, sb_csr *b) {
  coupling k = {.space = space, .rows = &rows->pressure};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_bspline *low = &space->axis[d].basis[SB_LOW];
    SB_ALLOC(arena, k.slopes[d], low->count);
    for (sb_index i = 0; i < low->count; i++)
      k.slopes[d][i] = scale / sb_bspline_integral(low, i);
  }
  SB_TRY(sb_pattern_create(arena, space, sb_pressure_fields(rows), sb_velocity_fields(space), b));
  SB_SHARE_IF(
      sb_csr_entries(b) > SB_THREADED_ENTRIES, for (sb_index row = 0; row < b->rows; row++) {
        couple_row(&k, row, mass->value + mass->start[row], b->value + b->start[row]);
      });
  return SB_OK;
}
