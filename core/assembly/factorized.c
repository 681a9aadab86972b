/* A form is Σ c_st ∂^s v ∂^t u over some derivatives s and t, its slots. The coefficients come from
 * applying the matrix-free operator's pointwise step to each slot in turn. They are integrated
 * along each line of points, and then across a row of elements, one direction after the other. */
#include "core/stencils/stencil.h"

#include "core/assembly/contraction.h"
#include "core/base/simd.h"
#include "core/base/threads.h"
#include "core/matrix_free/volume.h"
#include "core/matrix_free/walls.h"

#include <omp.h>
#include <string.h>

enum {
  MAX_SLOTS = SB_MAX_DIM * SB_MAX_SLOTS,
  DERIVATIVES = 3,
  CLASSES = 3, /* of slots, by their derivatives across the line */
  GROUPS = CLASSES * CLASSES,
  PLANES = 4, /* the pairs of a value or a derivative in direction 2 */
  MARGIN = SB_SPAN_MARGIN
};

typedef struct {
  int field, along, across; /* its derivative along the line, and its class */
  int source[2];            /* the sweep's slots that it stands for */
  double sign[2];
} slot;

/* û = (∂₁ψ, −∂₀ψ), in the order ψ₀, ψ₀₀, ψ₁, ψ₀₁, ψ₁₁. */
static const slot stream_slots[] = {{0, 1, 0, {3}, {-1}},
                                    {0, 2, 0, {4}, {-1}},
                                    {0, 0, 1, {0}, {1}},
                                    {0, 1, 1, {1, 5}, {1, -1}},
                                    {0, 0, 2, {2}, {1}}};

typedef struct {
  const sb_patch_grid *grid;
  sb_unknowns unknowns;
  const sb_stencil *stencil;
  const sb_sweep *sweep;
  const double *wall_rows; /* NULL inside */
  slot slots[MAX_SLOTS];
  int slot_count, classes;
  int order[CLASSES][SB_MAX_DIM]; /* of a class's derivatives */
  sb_index rows, width;           /* of the functions along a line, and with margins */
  double *shape[SB_BASIS_COUNT];  /* [derivative][point][function][span] */
  size_t band_size;
} assembler;

typedef struct {
  double *geometry, *coefficients, *local, *bands, *planes;
  sb_mixture mixture;
} workspace;

static void list_slots(assembler *a) {
  const int dim = a->grid->patch->space.dim;
  a->classes = a->unknowns == SB_ON_STREAM ? CLASSES : a->unknowns == SB_ON_VELOCITY ? dim : 1;
  a->order[1][1] = 1;
  if (a->unknowns == SB_ON_STREAM) {
    a->order[2][1] = 2;
    a->slot_count = SB_COUNT(stream_slots);
    memcpy(a->slots, stream_slots, sizeof stream_slots);
    return;
  }
  a->order[2][2] = 1;
  for (int f = 0; f < a->grid->fields; f++)
    for (int s = 0; s <= (a->unknowns == SB_ON_VELOCITY ? dim : 0); s++, a->slot_count++)
      a->slots[a->slot_count] = (slot){f, s == 1, SB_MAX(s - 1, 0), {a->slot_count}, {1}};
}

static int point_count(const assembler *a, int d) {
  return a->sweep->samples[d]->count;
}

static double *shape_row(const assembler *a, int field, int derivative, int q, int function) {
  return a->shape[a->grid->basis[field][0]] +
         ((size_t)(derivative * point_count(a, 0) + q) * SB_MAX_ORDER + function) * a->width +
         MARGIN;
}

static sb_status tabulate_along(sb_arena *arena, assembler *a) {
  const sb_sweep *sweep = a->sweep;
  for (int f = 0; f < SB_MIN(a->grid->fields, SB_BASIS_COUNT); f++) {
    const sb_bspline *basis = sb_grid_basis(a->grid, f, 0);
    SB_ALLOC(arena, a->shape[a->grid->basis[f][0]],
             (size_t)DERIVATIVES * point_count(a, 0) * SB_MAX_ORDER * a->width + MARGIN);
    for (const sb_axis_sample *sample = sweep->samples[0];
         sample < sweep->samples[0] + sweep->elements[0]; sample++)
      for (int q = 0; q < sample->count; q++) {
        double values[DERIVATIVES][SB_MAX_ORDER];
        sb_bspline_evaluate(basis, sample->first, sample->xi[q], DERIVATIVES - 1, values);
        for (int r = 0; r < DERIVATIVES; r++)
          for (int i = 0; i <= basis->degree; i++)
            shape_row(a, f, r, q, i)[sample->first - sweep->samples[0]->first] = values[r][i];
      }
  }
  return SB_OK;
}

/* coefficients[(s × slots + t) × length + place] */
static void probe(const assembler *a, sb_index line, const workspace *w) {
  const sb_sweep *sweep = a->sweep;
  const size_t length = (size_t)sweep->length;
  double *values = sb_sweep_evaluate(sweep, line, NULL);
  if (!a->wall_rows)
    sb_store_line(a->grid->patch, sweep, line, w->geometry);
  for (int t = 0; t < a->slot_count; t++) {
    memset(values, 0, length * sweep->fields.count * sweep->slots * sizeof *values);
    for (int j = 0; j < 2 && a->slots[t].sign[j] != 0; j++)
      for (size_t i = 0; i < length; i++)
        values[a->slots[t].source[j] * length + i] = a->slots[t].sign[j];
    if (a->wall_rows)
      sb_nitsche_line(a->wall_rows, sweep, line, values);
    else if (a->unknowns == SB_ON_PRESSURE)
      sb_mass_line(a->grid->patch, sweep, w->geometry, false, values);
    else
      sb_viscous_line(a->grid->patch, sweep, w->geometry, values);
    for (int s = 0; s < a->slot_count; s++) {
      const slot test = a->slots[s];
      double *c = w->coefficients + (size_t)(s * a->slot_count + t) * length;
      for (size_t i = 0; i < length && test.field >= a->slots[t].field; i += SB_LANES)
        SB_WRITE(c + i) = test.sign[0] * SB_READ(values + test.source[0] * length + i) +
                          test.sign[1] * SB_READ(values + test.source[1] * length + i);
    }
  }
}

/* The terms whose test and trial slots have the two classes of a group. */
static void integrate_along(const assembler *a, const sb_stencil_block *block, int group,
                            const workspace *w, double *band) {
  const sb_sweep *sweep = a->sweep;
  sb_line_integral in;
  int trials[2] = {0, -1};
  in.tests = 1 - block->low[0];
  in.trials = block->width[0] + block->low[0];
  in.spans = sweep->stride;
  in.rows = SB_ROUND_TO_LANES(a->rows);
  in.width = a->width;
  in.count = 0;
  for (int t = 0, found = 0; t < a->slot_count; t++)
    if (a->slots[t].field == block->column && a->slots[t].across == group % a->classes)
      trials[found++] = t;
  for (int s = 0; s < a->slot_count; s++)
    for (int q = 0; q < point_count(a, 0) && a->slots[s].field == block->row &&
                    a->slots[s].across == group / a->classes;
         q++) {
      sb_line_term *term = &in.terms[in.count++];
      *term = (sb_line_term){shape_row(a, block->row, a->slots[s].along, q, 0)};
      for (int j = 0; j < 2 && trials[j] >= 0; j++) {
        term->coefficient[j] = w->coefficients +
                               (size_t)(s * a->slot_count + trials[j]) * sweep->length +
                               (size_t)q * sweep->stride;
        term->trial[j] = shape_row(a, block->column, a->slots[trials[j]].along, q, 0);
      }
    }
  sb_integrate_along(&in, w->local, band);
}

/* A row of elements: their samples, and there the functions of a block's rows and of its columns.
 */
typedef struct {
  const sb_axis_sample *along[SB_MAX_DIM];
  const sb_stencil_block *block;
  const double *bands; /* [line][group] */
  double shape[2][SB_MAX_DIM][SB_MAX_ORDER][DERIVATIVES][SB_MAX_ORDER];
} element_row;

/* A test function and a trial function of one direction. */
typedef struct {
  int count, test[SB_MOST_OUTPUTS], trial[SB_MOST_OUTPUTS];
} pair_list;

/* In its last direction a diagonal block needs only half of them. */
static void list_pairs(const assembler *a, const sb_stencil_block *block, int d, pair_list *pairs) {
  const bool halved = block->row == block->column && d == a->grid->patch->space.dim - 1;
  pairs->count = 0;
  for (int test = 0; test <= -block->low[d]; test++)
    for (int trial = 0; trial < (halved ? test + 1 : block->width[d] + block->low[d]); trial++) {
      pairs->test[pairs->count] = test;
      pairs->trial[pairs->count++] = trial;
    }
}

static void add_input(const element_row *r, int d, int q, int test_order, int trial_order,
                      const pair_list *pairs, sb_mixture *x) {
  for (int p = 0; p < pairs->count; p++)
    x->weight[x->inputs][p] = r->shape[0][d][q][test_order][pairs->test[p]] *
                              r->shape[1][d][q][trial_order][pairs->trial[p]];
  x->outputs = pairs->count;
  x->inputs++;
}

static void aim_at_stencil(const assembler *a, const element_row *r, const int test[SB_MAX_DIM],
                           const int trial[SB_MAX_DIM], int output, sb_mixture *x) {
  const sb_index row[SB_MAX_DIM] = {a->sweep->samples[0]->first, r->along[1]->first + test[1],
                                    r->along[2]->first + test[2]};
  const sb_index offset[SB_MAX_DIM] = {r->block->low[0], trial[1] - test[1], trial[2] - test[2]};
  const int first = SB_MIN(sb_diagonal_number(r->block, offset), r->block->stored);
  x->output[output].value =
      r->block->value + (size_t)first * a->stencil->pitch + sb_flat_index(a->stencil->size, row);
  x->output[output].diagonals = r->block->stored - first;
  x->step = (size_t)a->stencil->pitch;
  x->adding = true;
}

static int plane_kinds(const assembler *a) {
  return a->grid->patch->space.dim == 3 && a->classes > 1 ? PLANES : 1;
}

static double *plane_band(const assembler *a, const workspace *w, int pair, int q, int kind) {
  return w->planes + ((size_t)(pair * point_count(a, 2) + q) * PLANES + kind) * a->band_size;
}

/* In 2D that gives the stencil, and in 3D a band for each pair, plane of points and kind. */
static void integrate_lines(const assembler *a, const element_row *r, const pair_list *pairs,
                            int kind, workspace *w) {
  sb_mixture *x = &w->mixture;
  x->inputs = 0;
  for (int group = 0; group < a->classes * a->classes; group++) {
    const int *orders[] = {a->order[group / a->classes], a->order[group % a->classes]};
    for (int q = 0; q < point_count(a, 1) && 2 * orders[0][2] + orders[1][2] == kind; q++) {
      x->input[x->inputs] = r->bands + ((size_t)q * GROUPS + group) * a->band_size;
      add_input(r, 1, q, orders[0][1], orders[1][1], pairs, x);
    }
  }
  for (int q = 0; q < point_count(a, 2); q++) {
    x->step = SB_ROUND_TO_LANES((size_t)a->rows);
    x->adding = false;
    for (int n = 0; n < x->inputs && q > 0; n++)
      x->input[n] += (size_t)point_count(a, 1) * GROUPS * a->band_size;
    for (int p = 0; p < pairs->count; p++)
      if (a->grid->patch->space.dim == 2)
        aim_at_stencil(a, r, (const int[]){0, pairs->test[p], 0},
                       (const int[]){0, pairs->trial[p], 0}, p, x);
      else {
        x->output[p].value = plane_band(a, w, p, q, kind);
        x->output[p].diagonals = x->diagonals;
      }
    sb_mix_bands(x);
  }
}

static void integrate_planes(const assembler *a, const element_row *r, const pair_list *earlier,
                             workspace *w) {
  sb_mixture *x = &w->mixture;
  const int kinds = plane_kinds(a);
  pair_list pairs;
  list_pairs(a, r->block, 2, &pairs);
  x->inputs = 0;
  for (int n = 0; n < point_count(a, 2) * kinds; n++)
    add_input(r, 2, n / kinds, n % kinds / 2, n % kinds % 2, &pairs, x);
  for (int e = 0; e < earlier->count; e++) {
    for (int n = 0; n < x->inputs; n++)
      x->input[n] = plane_band(a, w, e, n / kinds, n % kinds);
    for (int p = 0; p < pairs.count; p++)
      aim_at_stencil(a, r, (const int[]){0, earlier->test[e], pairs.test[p]},
                     (const int[]){0, earlier->trial[e], pairs.trial[p]}, p, x);
    sb_mix_bands(x);
  }
}

static void finish_block(const assembler *a, element_row *r, workspace *w) {
  const sb_stencil_block *block = r->block;
  pair_list pairs;
  for (int side = 0; side < 2; side++)
    for (int d = 1; d < SB_MAX_DIM; d++)
      for (int q = 0; q < r->along[d]->count; q++)
        sb_bspline_evaluate(sb_grid_basis(a->grid, side ? block->column : block->row, d),
                            r->along[d]->first, r->along[d]->xi[q], DERIVATIVES - 1,
                            r->shape[side][d][q]);
  w->mixture.diagonals = block->width[0];
  w->mixture.length = a->rows;
  list_pairs(a, block, 1, &pairs);
  for (int kind = 0; kind < plane_kinds(a); kind++)
    integrate_lines(a, r, &pairs, kind, w);
  if (a->grid->patch->space.dim == 3)
    integrate_planes(a, r, &pairs, w);
}

static void assemble_row(const assembler *a, sb_index e1, sb_index e2, workspace *w) {
  const sb_sweep *sweep = a->sweep;
  const int lines = point_count(a, 1) * point_count(a, 2);
  const size_t per_block = (size_t)lines * GROUPS * a->band_size;
  for (int line = 0; line < lines; line++) {
    const sb_index plane = e2 * point_count(a, 2) + line / point_count(a, 1);
    probe(a, (plane * sweep->elements[1] + e1) * point_count(a, 1) + line % point_count(a, 1), w);
    for (int b = 0; b < a->stencil->count; b++)
      for (int group = 0; group < a->classes * a->classes; group++)
        integrate_along(a, &a->stencil->blocks[b], group, w,
                        w->bands + b * per_block + ((size_t)line * GROUPS + group) * a->band_size);
  }
  element_row r;
  r.along[1] = &sweep->samples[1][e1];
  r.along[2] = &sweep->samples[2][e2];
  for (int b = 0; b < a->stencil->count; b++) {
    r.block = &a->stencil->blocks[b];
    r.bands = w->bands + b * per_block;
    finish_block(a, &r, w);
  }
}

static sb_status create_workspace(sb_arena *arena, const assembler *a, workspace *w) {
  const size_t order = (size_t)a->grid->patch->space.degree + 2;
  const size_t pairs = order * order;
  SB_ALLOC(arena, w->geometry, sb_line_size(a->grid->patch, a->sweep));
  SB_ALLOC(arena, w->coefficients, (size_t)a->slot_count * a->slot_count * a->sweep->length);
  SB_ALLOC(arena, w->local, pairs * a->width + MARGIN);
  SB_ALLOC(arena, w->bands,
           (size_t)a->stencil->count * point_count(a, 1) * point_count(a, 2) * GROUPS *
               a->band_size);
  if (a->grid->patch->space.dim == 3)
    SB_ALLOC(arena, w->planes, pairs * point_count(a, 2) * PLANES * a->band_size);
  return SB_OK;
}

/* Tiles of k + 1 by k + 1 rows share functions with their neighbours only, so they run in four
 * colours. */
static sb_status assemble_sweep(sb_arena *arena, assembler *a) {
  const sb_sweep *sweep = a->sweep;
  const sb_index side = a->grid->patch->space.degree + 1;
  const sb_index tiles[] = {(sweep->elements[1] + side - 1) / side,
                            (sweep->elements[2] + side - 1) / side};
  workspace *spaces = NULL;
  a->rows = sweep->spans + side;
  a->width = SB_ROUND_TO_LANES(a->rows) + MARGIN;
  a->band_size = (size_t)(2 * side + 1) * SB_ROUND_TO_LANES(a->rows) + SB_LANES;
  SB_TRY(tabulate_along(arena, a));
  SB_ALLOC(arena, spaces, sb_thread_count());
  for (int thread = 0; thread < sb_thread_count(); thread++)
    SB_TRY(create_workspace(arena, a, &spaces[thread]));
  for (int colour = 0; colour < 4; colour++)
#pragma omp parallel for schedule(dynamic) collapse(2)
    for (sb_index j = colour / 2; j < tiles[1]; j += 2)
      for (sb_index i = colour % 2; i < tiles[0]; i += 2)
        for (sb_index e2 = j * side; e2 < SB_MIN((j + 1) * side, sweep->elements[2]); e2++)
          for (sb_index e1 = i * side; e1 < SB_MIN((i + 1) * side, sweep->elements[1]); e1++)
            assemble_row(a, e1, e2, &spaces[omp_get_thread_num()]);
  sb_arena_free(arena);
  return SB_OK;
}

sb_status sb_stencil_assemble(sb_arena *arena, const sb_patch_grid *grid, sb_unknowns unknowns,
                              sb_stencil *stencil) {
  const sb_space *space = &grid->patch->space;
  const bool mass = unknowns == SB_ON_PRESSURE;
  sb_arena *scratch = NULL;
  sb_arena *work = NULL;
  sb_sweep volume;
  sb_walls walls = {0};
  assembler a = {.grid = grid, .unknowns = unknowns, .stencil = stencil, .sweep = &volume};
  list_slots(&a);
  SB_TRY(sb_stencil_create(arena, grid, grid->size, stencil));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_arena_child(scratch, &work));
  SB_TRY(sb_sweep_create(scratch, space,
                         mass ? sb_pressure_fields(space) : sb_velocity_fields(space),
                         mass ? 1 : 1 + space->dim, SB_INTERIOR, &volume));
  SB_TRY(assemble_sweep(work, &a));
  if (!mass)
    SB_TRY(sb_walls_create(scratch, grid->patch, &walls));
  for (int i = 0; i < walls.count; i++) {
    a.sweep = &walls.sweep[i];
    a.wall_rows = walls.rows[i];
    SB_TRY(assemble_sweep(work, &a));
  }
  sb_arena_free(scratch);
  return SB_OK;
}
