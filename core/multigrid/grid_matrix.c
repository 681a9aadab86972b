#include "core/multigrid/grid_matrix.h"

#include "core/assembly/assemble.h"
#include "core/base/loops.h"
#include "core/linalg/product.h"
#include "core/operators/stream_nodes.h"

static int patch_count(const sb_grid_matrix *m) {
  return m->layout.discretization->patch_count;
}

/* Once it has its layout. */
static sb_status prepare(sb_arena *arena, sb_grid_matrix *m) {
  SB_ALLOC(arena, m->stencils, patch_count(m));
  SB_ALLOC(arena, m->x, m->layout.links.count);
  SB_ALLOC(arena, m->y, m->layout.links.count);
  SB_ALLOC(arena, m->chunks, m->layout.links.count / SB_STENCIL_CHUNK + patch_count(m));
  m->chunk_count = 0;
  for (int p = 0; p < patch_count(m); p++) {
    const sb_index *size = m->layout.grids[p].size;
    for (sb_index first = 0; first < size[0] * size[1] * size[2]; first += SB_STENCIL_CHUNK) {
      m->chunks[m->chunk_count].patch = p;
      m->chunks[m->chunk_count++].first = first;
    }
  }
  return SB_OK;
}

sb_status sb_grid_matrix_assemble(sb_arena *arena, const sb_discretization *discretization,
                                  sb_unknowns unknowns, const sb_csr *interfaces,
                                  sb_grid_matrix *matrix) {
  sb_blocks joints = {0};
  sb_csr curl;
  *matrix = (sb_grid_matrix){0};
  SB_TRY(sb_layout_create(arena, discretization, unknowns, &matrix->layout));
  SB_TRY(prepare(arena, matrix));
  for (int p = 0; p < discretization->patch_count; p++)
    SB_TRY(sb_stencil_assemble(arena, &matrix->layout.grids[p], unknowns, &matrix->stencils[p]));
  if (unknowns == SB_ON_PRESSURE || sb_domain_of(discretization)->interface_count == 0)
    return SB_OK;
  if (!interfaces)
    SB_TRY(sb_assemble(arena, discretization, SB_INTERFACES, &joints));
  matrix->interfaces = interfaces ? *interfaces : joints.a;
  if (unknowns == SB_ON_VELOCITY)
    return SB_OK;
  joints.a = matrix->interfaces;
  SB_TRY(sb_curl_matrix(arena, discretization, &curl));
  return sb_csr_sandwich(arena, &curl, &joints.a, &matrix->interfaces);
}

typedef struct {
  const sb_grid_matrix *matrix;
  const sb_csr *whole;
} splitting;

/* Stores the entries that fit a stencil, and lists the others. */
static void split_row(const void *context, sb_index number, const sb_row *row) {
  const splitting *s = context;
  const sb_layout *layout = &s->matrix->layout;
  const sb_grid_point own = sb_layout_point(layout, layout->sharers.start[number]);
  const sb_stencil *stencil = &s->matrix->stencils[own.patch];
  for (sb_index e = s->whole->start[number]; e < s->whole->start[number + 1]; e++) {
    sb_grid_point other = sb_layout_point(layout, layout->sharers.start[s->whole->column[e]]);
    bool fits = other.patch == own.patch;
    for (int d = 0; d < SB_MAX_DIM; d++) {
      other.index[d] -= own.index[d];
      fits = fits && SB_MAX(other.index[d], -other.index[d]) <= -stencil->blocks->low[d];
    }
    if (!fits)
      sb_row_add(row, s->whole->column[e], s->whole->value[e]);
    else if (sb_diagonal_number(stencil->blocks, other.index) < stencil->blocks->stored)
      sb_stencil_diagonal(stencil, stencil->blocks,
                          other.index)[sb_flat_index(stencil->size, own.index)] =
          s->whole->value[e];
  }
}

sb_status sb_grid_matrix_split(sb_arena *arena, const sb_discretization *discretization,
                               const sb_csr *whole, sb_grid_matrix *matrix) {
  *matrix = (sb_grid_matrix){0};
  SB_TRY(sb_layout_create(arena, discretization, SB_ON_PRESSURE, &matrix->layout));
  SB_TRY(prepare(arena, matrix));
  for (int p = 0; p < discretization->patch_count; p++)
    SB_TRY(sb_stencil_create(arena, &matrix->layout.grids[p], matrix->layout.grids[p].size,
                             &matrix->stencils[p]));
  return sb_csr_build(arena, whole->rows, whole->rows, split_row, &(splitting){matrix, whole},
                      &matrix->interfaces);
}

sb_status sb_grid_matrix_coarsen(sb_arena *arena, const sb_grid_matrix *fine,
                                 const sb_csr *prolongation, sb_grid_matrix *coarse) {
  SB_TRY(prepare(arena, coarse));
  for (int p = 0; p < patch_count(fine); p++)
    SB_TRY(sb_stencil_coarsen(arena, &fine->stencils[p], &fine->layout.grids[p],
                              &coarse->layout.grids[p], &coarse->stencils[p]));
  return fine->interfaces.start
             ? sb_csr_sandwich(arena, prolongation, &fine->interfaces, &coarse->interfaces)
             : SB_OK;
}

static void multiply_locally(const sb_grid_matrix *m, bool coupled, const double *x, double *y) {
  SB_SHARE_IF(
      m->chunk_count > 3, for (int i = 0; i < m->chunk_count; i++) {
        const sb_stencil *stencil = &m->stencils[m->chunks[i].patch];
        sb_stencil_multiply(stencil, &m->layout.grids[m->chunks[i].patch],
                            coupled ? stencil->count : stencil->fields, m->chunks[i].first, x, y);
      });
}

void sb_grid_multiply_fields(const sb_grid_matrix *matrix, const double *x, double *y) {
  multiply_locally(matrix, false, x, y);
}

static void uncouple_chunk(const sb_grid_matrix *m, int chunk, int field, const double *rhs,
                           const double *x, double *y) {
  const sb_patch_grid *grid = &m->layout.grids[m->chunks[chunk].patch];
  const sb_index first = m->chunks[chunk].first;
  const sb_index start = grid->first + field * grid->stride;
  sb_stencil_couple(&m->stencils[m->chunks[chunk].patch], grid, field, first, x, y);
  for (sb_index i = start + first;
       i < start + SB_MIN(first + SB_STENCIL_CHUNK, grid->size[0] * grid->size[1] * grid->size[2]);
       i++)
    y[i] = rhs[i] - y[i];
}

void sb_grid_uncouple(const sb_grid_matrix *matrix, int field, const double *rhs, const double *x,
                      double *y) {
  SB_SHARE_IF(
      matrix->chunk_count > 3, for (int i = 0; i < matrix->chunk_count;
                                    i++) { uncouple_chunk(matrix, i, field, rhs, x, y); });
}

void sb_grid_multiply(const sb_grid_matrix *matrix, const double *x, double *y) {
  sb_gather(matrix->layout.links, x, matrix->x);
  multiply_locally(matrix, true, matrix->x, matrix->y);
  sb_layout_collect(&matrix->layout, matrix->y, y);
  if (matrix->interfaces.start)
    sb_csr_multiply_add(&matrix->interfaces, 1, x, y);
}

static sb_status apply(void *context, const double *x, double *y) {
  sb_grid_multiply(context, x, y);
  return SB_OK;
}

sb_operator sb_grid_operator(sb_grid_matrix *matrix) {
  return (sb_operator){matrix->layout.rows, apply, matrix};
}

/* The point's row of a block, or with `way` −1 its column. */
static void list_block(const sb_grid_matrix *m, const sb_grid_point *point,
                       const sb_stencil_block *block, int way, const sb_row *row) {
  const sb_patch_grid *grid = &m->layout.grids[point->patch];
  const sb_stencil *stencil = &m->stencils[point->patch];
  const sb_link *links = m->layout.links.to + grid->first +
                         (size_t)(way > 0 ? block->column : block->row) * grid->stride;
  const sb_index own = sb_flat_index(grid->size, point->index);
  const int count = block->stored - (way < 0 && block->row == block->column);
  for (int first = 0; first < count; first += block->width[0]) {
    sb_index offset[SB_MAX_DIM];
    sb_diagonal_offset(block, first, offset);
    const sb_index shift = sb_flat_index(grid->size, offset);
    for (int i = 0; i < SB_MIN(block->width[0], count - first); i++) {
      const sb_index other = own + way * (shift + i);
      const double value =
          links[other]
              ? block->value[(ptrdiff_t)(first + i) * stencil->pitch + (way > 0 ? own : other)]
              : 0;
      if (value != 0)
        sb_row_add(row, sb_link_target(links[other]),
                   point->sign * sb_link_sign(links[other]) * value);
    }
  }
}

typedef struct {
  const sb_grid_matrix *matrix;
  const sb_index *list;
} listing;

static void list_row(const void *context, sb_index number, const sb_row *row) {
  const listing *l = context;
  const sb_grid_matrix *m = l->matrix;
  const sb_index unknown = l->list ? l->list[number] : number;
  for (sb_index s = m->layout.sharers.start[unknown]; s < m->layout.sharers.start[unknown + 1];
       s++) {
    const sb_grid_point point = sb_layout_point(&m->layout, s);
    const sb_stencil *stencil = &m->stencils[point.patch];
    for (const sb_stencil_block *block = stencil->blocks; block < stencil->blocks + stencil->count;
         block++) {
      if (block->row == point.field)
        list_block(m, &point, block, 1, row);
      if (block->column == point.field)
        list_block(m, &point, block, -1, row);
    }
  }
  if (m->interfaces.start)
    for (sb_index e = m->interfaces.start[unknown]; e < m->interfaces.start[unknown + 1]; e++)
      sb_row_add(row, m->interfaces.column[e], m->interfaces.value[e]);
}

sb_status sb_grid_rows(sb_arena *arena, const sb_grid_matrix *matrix, const sb_index *list,
                       sb_index count, sb_csr *rows) {
  return sb_csr_build(arena, count, matrix->layout.rows, list_row, &(listing){matrix, list}, rows);
}
