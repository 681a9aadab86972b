/* P is a Kronecker product, so PᵀAP is formed one direction at a time. */
#include "core/multigrid/galerkin.h"

#include "core/base/simd.h"
#include "core/linalg/product.h"
#include "core/multigrid/transfer.h"

/* An entry along one direction is known by its row and its diagonal, as row × PLACES + diagonal. */
enum { PLACES = 32 };
enum { TILE_POINTS = 512 };

typedef struct {
  sb_csr test, trial; /* the transposed insertions */
  sb_index low, width;
} pairing;

/* A coarse entry as a sum of fine ones. */
static void list_terms(const void *context, sb_index number, const sb_row *row) {
  const pairing *p = context;
  const sb_index test = number / p->width;
  const sb_index trial = test + p->low + number % p->width;
  if (test >= p->test.rows || trial < 0 || trial >= p->trial.rows)
    return;
  for (sb_index e = p->test.start[test]; e < p->test.start[test + 1]; e++)
    for (sb_index f = p->trial.start[trial]; f < p->trial.start[trial + 1]; f++) {
      const sb_index diagonal = p->trial.column[f] - p->test.column[e] - p->low;
      if (diagonal >= 0 && diagonal < p->width)
        sb_row_add(row, p->test.column[e] * PLACES + diagonal,
                   p->test.value[e] * p->trial.value[f]);
    }
}

typedef struct {
  const sb_stencil *from, *to;
  int direction, block;
  sb_csr terms;
} step;

/* The entries [begin, end) of one line in direction 0, where that is not the direction of the step.
 */
static void combine_lines(const sb_csr *terms, sb_index entry, const double *const *sources,
                          size_t line, size_t stride, sb_range range, double *target) {
  for (sb_index i = range.begin; i < range.end; i += SB_LANES) {
    sb_lanes sum = {0};
    for (sb_index e = terms->start[entry]; e < terms->start[entry + 1]; e++) {
      const size_t column = (size_t)terms->column[e];
      sum +=
          terms->value[e] * SB_READ(sources[column % PLACES] + line + column / PLACES * stride + i);
    }
    if (i + SB_LANES <= range.end)
      SB_WRITE(target + i) = sum;
    else
      for (int lane = 0; i + lane < range.end; lane++)
        target[i + lane] = sum[lane];
  }
}

static double combine_entries(const sb_csr *terms, sb_index entry, const double *const *sources,
                              size_t line) {
  double sum = 0;
  for (sb_index e = terms->start[entry]; e < terms->start[entry + 1]; e++) {
    const size_t column = (size_t)terms->column[e];
    sum += terms->value[e] * sources[column % PLACES][line + column / PLACES];
  }
  return sum;
}

static void coarsen_diagonal(const step *s, int number, sb_index z, sb_range lines) {
  const int d = s->direction;
  const sb_stencil_block *from = &s->from->blocks[s->block];
  const sb_stencil_block *to = &s->to->blocks[s->block];
  const size_t stride = (size_t)s->from->size[0] * (d == 2 ? s->from->size[1] : 1);
  const double *sources[PLACES] = {0};
  sb_index offset[SB_MAX_DIM];
  sb_range valid[SB_MAX_DIM];
  sb_diagonal_offset(to, number, offset);
  const sb_index place = offset[d] - to->low[d];
  for (int j = 0; j < SB_MAX_DIM; j++)
    valid[j] = (sb_range){SB_MAX(-offset[j], 0), s->to->size[j] - SB_MAX(offset[j], 0)};
  for (offset[d] = from->low[d]; offset[d] < from->low[d] + from->width[d]; offset[d]++)
    sources[offset[d] - from->low[d]] = sb_stencil_diagonal(s->from, from, offset);
  if (z < valid[2].begin || z >= valid[2].end)
    return;
  for (sb_index y = SB_MAX(valid[1].begin, lines.begin); y < SB_MIN(valid[1].end, lines.end); y++) {
    double *target = to->value + (size_t)number * s->to->pitch +
                     sb_flat_index(s->to->size, (const sb_index[]){0, y, z});
    const size_t line =
        (size_t)sb_flat_index(s->from->size, (const sb_index[]){0, d == 1 ? 0 : y, d == 2 ? 0 : z});
    if (d > 0)
      combine_lines(&s->terms, (d == 1 ? y : z) * to->width[d] + place, sources, line, stride,
                    valid[0], target);
    else
      for (sb_index x = valid[0].begin; x < valid[0].end; x++)
        target[x] = combine_entries(&s->terms, x * to->width[0] + place, sources, line);
  }
}

static sb_status transposed_insertion(sb_arena *arena, const sb_grid *const grids[2], int field,
                                      int d, sb_csr *transpose) {
  sb_csr insertion;
  SB_TRY(sb_knot_insertion(arena, sb_grid_basis(grids[0], field, d),
                           sb_grid_basis(grids[1], field, d), &insertion));
  return sb_csr_transpose(arena, &insertion, transpose);
}

static sb_status take_step(sb_arena *scratch, const sb_grid *const grids[2], step *s) {
  const int d = s->direction;
  for (s->block = 0; s->block < s->to->count; s->block++) {
    const sb_stencil_block *block = &s->to->blocks[s->block];
    pairing p = {.low = block->low[d], .width = block->width[d]};
    SB_TRY(transposed_insertion(scratch, grids, block->row, d, &p.test));
    SB_TRY(transposed_insertion(scratch, grids, block->column, d, &p.trial));
    SB_TRY(sb_csr_build(scratch, s->to->size[d] * p.width, s->from->size[d] * PLACES, list_terms,
                        &p, &s->terms));
    /* All diagonals of a few lines at a time: they read the same entries. */
    const sb_index lines = TILE_POINTS / s->to->size[0] + 1;
#pragma omp parallel for schedule(dynamic) collapse(2)
    for (sb_index z = 0; z < s->to->size[2]; z++)
      for (sb_index y = 0; y < s->to->size[1]; y += lines)
        for (int number = 0; number < block->stored; number++)
          coarsen_diagonal(s, number, z, (sb_range){y, y + lines});
  }
  return SB_OK;
}

/* Direction 0 goes last, when the stencil is smallest, since it cannot use vectors. */
static sb_status coarsen_stencil(sb_arena *arena, const sb_stencil *fine, const sb_grid *fine_grid,
                                 const sb_grid *coarse_grid, sb_stencil *coarse) {
  sb_arena *scratch = NULL;
  sb_index size[SB_MAX_DIM] = {fine->size[0], fine->size[1], fine->size[2]};
  sb_stencil from = *fine;
  SB_TRY(sb_arena_child(arena, &scratch));
  for (int d = SB_MIN(fine_grid->space->dim, SB_MAX_DIM) - 1; d >= 0; d--) {
    if (d > 0 && size[d] == coarse_grid->size[d])
      continue; /* this level keeps that direction */
    size[d] = coarse_grid->size[d];
    SB_TRY(sb_stencil_create(d > 0 ? scratch : arena, coarse_grid, size, fine->symmetric, coarse));
    SB_TRY(take_step(scratch, (const sb_grid *const[]){fine_grid, coarse_grid},
                     &(step){.from = &from, .to = coarse, .direction = d}));
    from = *coarse;
  }
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_galerkin_product(sb_arena *arena, const sb_grid_matrix *fine,
                              const sb_csr *prolongation, sb_grid_matrix *coarse) {
  SB_TRY(sb_grid_matrix_prepare(arena, fine->symmetric, coarse));
  for (int p = 0; p < fine->layout.discretization->patch_count; p++)
    SB_TRY(coarsen_stencil(arena, &fine->stencils[p], &fine->layout.grids[p],
                           &coarse->layout.grids[p], &coarse->stencils[p]));
  if (!fine->interfaces.start)
    return SB_OK;
  return sb_csr_sandwich(arena, prolongation, &fine->interfaces, &coarse->interfaces);
}
