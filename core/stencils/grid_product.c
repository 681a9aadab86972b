/* Products with a grid matrix. The slabs depend on the grids alone, and so does the rounding. */
#include "core/stencils/grid_matrix.h"

#include "core/base/loops.h"
#include "core/base/simd.h"

#include <omp.h>

enum { USUAL_SLAB = 2048, SLABS_IN_REACH = 2, THREADED_POINTS = 1600 };

static sb_index reach_of(const sb_grid *grid) {
  const sb_axis *axis = grid->space->axis;
  const sb_index farthest[SB_MAX_DIM] = {axis[0].basis[SB_HIGH].degree + 2 * SB_CACHE_LINE,
                                         axis[1].basis[SB_HIGH].degree,
                                         axis[2].basis[SB_HIGH].degree};
  return SB_ROUND_TO_CACHE_LINES(sb_flat_index(grid->size, farthest));
}

static sb_index cache_lines_of(const sb_grid *grid) {
  return SB_ROUND_TO_CACHE_LINES(grid->size[0] * grid->size[1] * grid->size[2]) / SB_CACHE_LINE;
}

/* An even number, for the threads; and so thick that the spills stay small beside the stencil. */
static int slabs_of(const sb_grid *grid) {
  const sb_index thickness = SB_MAX(USUAL_SLAB, reach_of(grid) / SLABS_IN_REACH);
  const sb_index points = cache_lines_of(grid) * SB_CACHE_LINE;
  return points < USUAL_SLAB / 2 ? 1 : 2 * (points / (2 * thickness) + 1);
}

sb_status sb_grid_prepare_products(sb_arena *arena, sb_grid_matrix *matrix) {
  const sb_layout *layout = &matrix->layout;
  const int patches = layout->discretization->patch_count;
  size_t spilled = 0;
  double *spill = NULL;
  matrix->slab_count = 0;
  for (int p = 0; p < patches; p++)
    matrix->slab_count += slabs_of(&layout->grids[p]);
  SB_ALLOC(arena, matrix->slabs, matrix->slab_count);
  sb_slab *slab = matrix->slabs;
  for (int p = 0; p < patches; p++) {
    const sb_grid *grid = &layout->grids[p];
    const int64_t count = slabs_of(grid);
    for (int64_t i = 0; i < count; i++, slab++) {
      *slab = (sb_slab){p,
                        {(sb_index)(cache_lines_of(grid) * i / count) * SB_CACHE_LINE,
                         (sb_index)(cache_lines_of(grid) * (i + 1) / count) * SB_CACHE_LINE},
                        reach_of(grid)};
      spilled += grid->fields * sb_spill_length(slab);
    }
  }
  SB_ALLOC(arena, spill, spilled);
  for (slab = matrix->slabs; slab < matrix->slabs + matrix->slab_count; slab++) {
    slab->spill = spill;
    spill += layout->grids->fields * sb_spill_length(slab);
  }
  SB_ALLOC(arena, matrix->backward, 1);
  SB_ALLOC(arena, matrix->x, layout->links.count);
  SB_ALLOC(arena, matrix->y, layout->links.count);
  return SB_OK;
}

static bool reaches(const sb_slab *from, const sb_slab *to) {
  return from->patch == to->patch && from->rows.begin - from->reach < to->rows.end &&
         from->rows.end + from->reach > to->rows.begin;
}

static void add_spills(const sb_grid_matrix *m, const sb_slab *slab, double *y) {
  const sb_grid *grid = &m->layout.grids[slab->patch];
  const sb_slab *other = slab;
  while (other > m->slabs && reaches(other - 1, slab))
    other--;
  for (; other < m->slabs + m->slab_count && reaches(other, slab); other++) {
    const sb_index origin = other->rows.begin - other->reach;
    const sb_index end = SB_MIN(slab->rows.end, other->rows.end + other->reach);
    for (int f = 0; f < grid->fields; f++) {
      const double *spill = other->spill + f * sb_spill_length(other);
      double *own = y + grid->first + (size_t)f * grid->stride;
      for (sb_index i = SB_MAX(slab->rows.begin, origin); i < end; i += SB_LANES)
        SB_WRITE(own + i) += SB_READ(spill + (i - origin));
    }
  }
}

static bool is_threaded(const sb_grid_matrix *m) {
  return m->slab_count > 1 && m->layout.links.count > THREADED_POINTS;
}

/* Each product takes the slabs in the other order, so it starts on those that are still in cache.
 */
static void multiply_share(const sb_grid_matrix *m, int blocks, int share, int shares,
                           const double *x, double *y) {
  const int begin = m->slab_count * share / shares;
  const int end = m->slab_count * (share + 1) / shares;
  for (int i = begin; i < end; i++) {
    const sb_slab *slab = &m->slabs[*m->backward ? begin + end - 1 - i : i];
    sb_stencil_multiply(&m->stencils[slab->patch], &m->layout.grids[slab->patch], blocks, slab, x,
                        y);
  }
}

static void multiply_locally(const sb_grid_matrix *m, bool coupled, const double *x, double *y) {
  const int blocks = coupled ? m->stencils->count : m->stencils->fields;
  const int shares = omp_get_max_threads();
  SB_SHARE_IF(
      is_threaded(m), for (int share = 0; share < shares;
                           share++) { multiply_share(m, blocks, share, shares, x, y); });
  *m->backward = !*m->backward;
  SB_SHARE_IF(
      is_threaded(m), for (int i = 0; i < m->slab_count; i++) { add_spills(m, &m->slabs[i], y); });
}

void sb_grid_multiply_fields(const sb_grid_matrix *matrix, const double *x, double *y) {
  multiply_locally(matrix, false, x, y);
}

void sb_grid_uncouple(const sb_grid_matrix *matrix, int field, sb_range others, const double *x,
                      double *y) {
  SB_SHARE_IF(
      is_threaded(matrix), for (int i = 0; i < matrix->slab_count; i++) {
        const sb_slab *slab = &matrix->slabs[i];
        for (int other = others.begin; other < others.end; other++)
          sb_stencil_uncouple(&matrix->stencils[slab->patch], &matrix->layout.grids[slab->patch],
                              field, other, slab->rows, x, y);
      });
}

void sb_grid_multiply(const sb_grid_matrix *matrix, const double *x, double *y) {
  sb_layout_spread(&matrix->layout, x, matrix->x);
  multiply_locally(matrix, true, matrix->x, matrix->y);
  sb_layout_collect(&matrix->layout, matrix->y, y);
  if (matrix->interfaces.start && sb_csr_entries(&matrix->interfaces) > 0)
    sb_csr_multiply_add(&matrix->interfaces, 1, x, y);
}

void sb_grid_residual(const sb_grid_matrix *matrix, const double *b, const double *x, double *r) {
  sb_grid_multiply(matrix, x, r);
  sb_axpby(matrix->layout.rows, 1, b, -1, r);
}

static sb_status apply(void *context, const double *x, double *y) {
  sb_grid_multiply(context, x, y);
  return SB_OK;
}

sb_operator sb_grid_operator(sb_grid_matrix *matrix) {
  return (sb_operator){matrix->layout.rows, apply, matrix};
}
