#include "core/assembly/factorized.h"

#include "core/assembly/contraction.h"
#include "core/base/loops.h"
#include "core/base/threads.h"

#include <omp.h>

enum {
  DERIVATIVES = 3,
  CLASSES = 3, /* of partials, by their derivatives across the line */
  GROUPS = CLASSES * CLASSES,
  PLANES = 4, /* the pairs of a value or a derivative in direction 2 */
  MARGIN = SB_SPAN_MARGIN
};

/* The partials of one field and class. They differ in their order along the line. */
typedef struct {
  int count, number[2];
} partial_list;

typedef struct {
  const sb_integrand *integrand;
  const sb_lines *lines;
  const sb_grid *grid;
  const sb_stencil *stencil;
  int classes;
  int order[CLASSES][SB_MAX_DIM]; /* of a class's derivatives */
  partial_list members[SB_MAX_FIELDS][CLASSES];
  sb_index rows, width;          /* of the functions along a line, and with margins */
  double *shape[SB_BASIS_COUNT]; /* [derivative][point][function][span] */
  size_t band_size;
} assembler;

typedef struct {
  double *factors, *local, *bands, *planes;
  sb_mixture mixture;
} workspace;

/* Adds a class if the partial is its first. */
static int class_of(assembler *a, const sb_partial *partial) {
  for (int number = 0; number < a->classes; number++)
    if (a->order[number][1] == partial->order[1] && a->order[number][2] == partial->order[2])
      return number;
  a->order[a->classes][1] = partial->order[1];
  a->order[a->classes][2] = partial->order[2];
  return a->classes++;
}

static void classify_partials(assembler *a) {
  const sb_partials *partials = &a->integrand->partials;
  for (int s = 0; s < partials->count; s++) {
    partial_list *list = &a->members[partials->at[s].field][class_of(a, &partials->at[s])];
    list->number[list->count++] = s;
  }
}

static int point_count(const assembler *a, int d) {
  return a->lines->samples[d]->count;
}

/* The most functions of one direction on an element. */
static int most_functions(const assembler *a) {
  return a->grid->space->degree + 2;
}

static double *shape_row(const assembler *a, sb_basis basis, int derivative, int q, int function) {
  const size_t row = (size_t)(derivative * point_count(a, 0) + q) * most_functions(a) + function;
  return a->shape[basis] + row * a->width + MARGIN;
}

static sb_status tabulate_along(sb_arena *arena, assembler *a, sb_basis basis) {
  const sb_bspline *spline = &a->grid->space->axis[0].basis[basis];
  const sb_axis_sample *samples = a->lines->samples[0];
  SB_ALLOC(arena, a->shape[basis],
           (size_t)DERIVATIVES * point_count(a, 0) * most_functions(a) * a->width + MARGIN);
  for (const sb_axis_sample *sample = samples; sample < samples + a->lines->elements[0]; sample++)
    for (int q = 0; q < sample->count; q++) {
      double values[DERIVATIVES][SB_MAX_ORDER];
      sb_bspline_evaluate(spline, sample->first, sample->xi[q], DERIVATIVES - 1, values);
      for (int r = 0; r < DERIVATIVES; r++)
        for (int i = 0; i <= spline->degree; i++)
          shape_row(a, basis, r, q, i)[sample->first - samples->first] = values[r][i];
    }
  return SB_OK;
}

static const double *partial_shapes(const assembler *a, int number, int q) {
  const sb_partial *partial = &a->integrand->partials.at[number];
  return shape_row(a, a->grid->basis[partial->field][0], partial->order[0], q, 0);
}

/* The terms whose test and trial partials have the two classes of a group. */
static void integrate_along(const assembler *a, const sb_stencil_block *block, int group,
                            const workspace *w, double *band) {
  const sb_lines *lines = a->lines;
  const partial_list *tests = &a->members[block->row][group / a->classes];
  const partial_list *trials = &a->members[block->column][group % a->classes];
  sb_line_integral in;
  in.tests = 1 - block->low[0];
  in.trials = block->width[0] + block->low[0];
  in.spans = lines->stride;
  in.rows = SB_ROUND_TO_LANES(a->rows);
  in.width = a->width;
  in.count = 0;
  for (int i = 0; i < tests->count; i++)
    for (int q = 0; q < point_count(a, 0); q++) {
      sb_line_term *term = &in.terms[in.count++];
      *term = (sb_line_term){.test = partial_shapes(a, tests->number[i], q)};
      for (int j = 0; j < trials->count; j++) {
        const size_t pair =
            (size_t)tests->number[i] * a->integrand->partials.count + trials->number[j];
        term->coefficient[j] = w->factors + pair * lines->length + (size_t)q * lines->stride;
        term->trial[j] = partial_shapes(a, trials->number[j], q);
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

/* In its last direction a halved block needs only half of them. */
static void list_pairs(const assembler *a, const sb_stencil_block *block, int d, pair_list *pairs) {
  const bool halved = block->halved && d == a->grid->space->dim - 1;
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
  const sb_index row[SB_MAX_DIM] = {a->lines->samples[0]->first, r->along[1]->first + test[1],
                                    r->along[2]->first + test[2]};
  const sb_index offset[SB_MAX_DIM] = {r->block->low[0], trial[1] - test[1], trial[2] - test[2]};
  const int first = SB_MIN(sb_diagonal_number(r->block, offset), r->block->stored);
  x->output[output].value =
      r->block->value + (size_t)first * a->stencil->pitch + sb_grid_row(a->grid, row);
  x->output[output].diagonals = r->block->stored - first;
  x->step = (size_t)a->stencil->pitch;
  x->adding = true;
}

static int plane_kinds(const assembler *a) {
  return a->grid->space->dim == 3 && a->classes > 1 ? PLANES : 1;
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
    const int *test = a->order[group / a->classes];
    const int *trial = a->order[group % a->classes];
    if (2 * test[2] + trial[2] != kind)
      continue;
    for (int q = 0; q < point_count(a, 1); q++) {
      x->input[x->inputs] = r->bands + ((size_t)q * GROUPS + group) * a->band_size;
      add_input(r, 1, q, test[1], trial[1], pairs, x);
    }
  }
  for (int q = 0; q < point_count(a, 2); q++) {
    x->step = SB_ROUND_TO_LANES((size_t)a->rows);
    x->adding = false;
    if (q > 0)
      for (int n = 0; n < x->inputs; n++)
        x->input[n] += (size_t)point_count(a, 1) * GROUPS * a->band_size;
    for (int p = 0; p < pairs->count; p++)
      if (a->grid->space->dim == 2)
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
  if (a->grid->space->dim == 3)
    integrate_planes(a, r, &pairs, w);
}

static void assemble_row(const assembler *a, sb_index e1, sb_index e2, workspace *w) {
  const int lines = point_count(a, 1) * point_count(a, 2);
  const size_t per_block = (size_t)lines * GROUPS * a->band_size;
  for (int line = 0; line < lines; line++) {
    const sb_index plane = e2 * point_count(a, 2) + line / point_count(a, 1);
    const sb_index number =
        (plane * a->lines->elements[1] + e1) * point_count(a, 1) + line % point_count(a, 1);
    a->integrand->find_factors(a->integrand->context, number, w->factors);
    for (int b = 0; b < a->stencil->count; b++)
      for (int group = 0; group < a->classes * a->classes; group++)
        integrate_along(a, &a->stencil->blocks[b], group, w,
                        w->bands + b * per_block + ((size_t)line * GROUPS + group) * a->band_size);
  }
  element_row r;
  r.along[1] = &a->lines->samples[1][e1];
  r.along[2] = &a->lines->samples[2][e2];
  for (int b = 0; b < a->stencil->count; b++) {
    r.block = &a->stencil->blocks[b];
    r.bands = w->bands + b * per_block;
    finish_block(a, &r, w);
  }
}

static sb_status create_workspace(sb_arena *arena, const assembler *a, workspace *w) {
  const size_t pairs = (size_t)most_functions(a) * most_functions(a);
  const size_t partials = (size_t)a->integrand->partials.count;
  const size_t lines = (size_t)point_count(a, 1) * point_count(a, 2);
  SB_ALLOC(arena, w->factors, partials * partials * a->lines->length);
  SB_ALLOC(arena, w->local, pairs * a->width + MARGIN);
  SB_ALLOC(arena, w->bands, a->stencil->count * lines * GROUPS * a->band_size);
  if (a->grid->space->dim == 3)
    SB_ALLOC(arena, w->planes, pairs * point_count(a, 2) * PLANES * a->band_size);
  return SB_OK;
}

/* Tiles of k + 1 by k + 1 rows of elements share functions with their neighbours only, so they run
 * in four colours. */
enum { COLOURS = 4 };

static sb_index tile_side(const assembler *a) {
  return a->grid->space->degree + 1;
}

/* In direction 1 or 2. */
static sb_index tiles_of_colour(const assembler *a, int colour, int d) {
  const sb_index tiles = (a->lines->elements[d] + tile_side(a) - 1) / tile_side(a);
  const int first = d == 1 ? colour % 2 : colour / 2;
  return (tiles - first + 1) / 2;
}

static void assemble_tile(const assembler *a, int colour, sb_index number, workspace *w) {
  const sb_index side = tile_side(a);
  const sb_index across = tiles_of_colour(a, colour, 1);
  const sb_index first1 = (2 * (number % across) + colour % 2) * side;
  const sb_index first2 = (2 * (number / across) + colour / 2) * side;
  for (sb_index e2 = first2; e2 < SB_MIN(first2 + side, a->lines->elements[2]); e2++)
    for (sb_index e1 = first1; e1 < SB_MIN(first1 + side, a->lines->elements[1]); e1++)
      assemble_row(a, e1, e2, w);
}

static sb_status assemble_tiles(sb_arena *arena, const assembler *a) {
  const bool shared = !omp_in_parallel() && tiles_of_colour(a, 0, 1) * tiles_of_colour(a, 0, 2) > 1;
  const int workers = shared ? sb_thread_count() : 1;
  workspace *spaces = NULL;
  SB_ALLOC(arena, spaces, workers);
  for (int worker = 0; worker < workers; worker++)
    SB_TRY(create_workspace(arena, a, &spaces[worker]));
  for (int colour = 0; colour < COLOURS; colour++) {
    const sb_index tiles = tiles_of_colour(a, colour, 1) * tiles_of_colour(a, colour, 2);
    SB_SHARE_BY(
        "omp parallel for schedule(dynamic)", shared && tiles > 1,
        for (sb_index tile = 0; tile < tiles; tile++) {
          assemble_tile(a, colour, tile, &spaces[shared ? omp_get_thread_num() : 0]);
        });
  }
  return SB_OK;
}

sb_status sb_integrate(sb_arena *arena, const sb_integrand *integrand, const sb_grid *grid,
                       const sb_stencil *stencil) {
  assembler a = {
      .integrand = integrand, .lines = integrand->lines, .grid = grid, .stencil = stencil};
  sb_arena *scratch = NULL;
  a.rows = a.lines->spans + most_functions(&a) - 1;
  a.width = SB_ROUND_TO_LANES(a.rows) + MARGIN;
  a.band_size = (size_t)(2 * most_functions(&a) - 1) * SB_ROUND_TO_LANES(a.rows) + SB_LANES;
  classify_partials(&a);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(tabulate_along(scratch, &a, SB_LOW));
  SB_TRY(tabulate_along(scratch, &a, SB_HIGH));
  SB_TRY(assemble_tiles(scratch, &a));
  sb_arena_free(scratch);
  return SB_OK;
}
