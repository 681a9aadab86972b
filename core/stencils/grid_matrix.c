#include "core/stencils/grid_matrix.h"

#include "core/assembly/assemble.h"
#include "core/base/loops.h"
#include "core/discretization/nodes.h"
#include "core/linalg/product.h"

static int patch_count(const sb_grid_matrix *m) {
  return m->layout.discretization->patch_count;
}

/* Once it has its layout. */
static sb_status prepare(sb_arena *arena, sb_grid_matrix *m) {
  SB_ALLOC(arena, m->stencils, patch_count(m));
  return sb_grid_prepare_products(arena, m);
}

/* The place of an entry in a stencil, with its sign, if one patch has both functions and they are
 * near. `row` is the greater unknown, so that both triangles get the same answer. */
static double *stencil_entry(const sb_grid_matrix *m, const sb_grid_point *points, sb_index row,
                             sb_index column, int *sign) {
  const sb_index *start = m->layout.sharers.start;
  for (const sb_grid_point *p = points + start[row]; p < points + start[row + 1]; p++)
    for (const sb_grid_point *q = points + start[column]; q < points + start[column + 1]; q++) {
      if (p->patch != q->patch)
        continue;
      const sb_stencil *stencil = &m->stencils[p->patch];
      const sb_grid_point *own = p->field < q->field ? q : p;
      const sb_grid_point *other = p->field < q->field ? p : q;
      const sb_stencil_block *block = sb_stencil_block_of(stencil, own->field, other->field);
      sb_index offset[SB_MAX_DIM];
      bool near = true;
      for (int d = 0; d < SB_MAX_DIM; d++) {
        offset[d] = other->index[d] - own->index[d];
        near = near && offset[d] >= block->low[d] && offset[d] < block->low[d] + block->width[d];
      }
      *sign = p->sign * q->sign;
      if (near)
        return sb_stencil_diagonal(stencil, block, offset) +
               sb_flat_index(stencil->size, own->index);
    }
  return NULL;
}

/* The lower triangle goes into the stencils. Of either, this marks what has no place there, and
 * says whether there is any. */
static bool place_triangle(const sb_grid_matrix *m, const sb_grid_point *points,
                           const sb_csr *whole, bool lower, bool *left) {
  bool any = false;
#pragma omp parallel for schedule(dynamic, SB_ROWS_AT_ONCE) reduction(|| : any)
  for (sb_index row = 0; row < whole->rows; row++)
    for (sb_index e = whole->start[row]; e < whole->start[row + 1]; e++) {
      const sb_index column = whole->column[e];
      int sign = 0;
      if ((column <= row) != lower || whole->value[e] == 0)
        continue;
      double *entry = stencil_entry(m, points, SB_MAX(row, column), SB_MIN(row, column), &sign);
      if (!entry)
        any = left[e] = true;
      else if (lower)
        *entry += sign * whole->value[e];
    }
  return any;
}

/* Adds a symmetric matrix. What fits no stencil becomes `interfaces`. */
static sb_status absorb(sb_arena *arena, const sb_csr *whole, sb_grid_matrix *m) {
  const sb_index sharers = m->layout.sharers.start[m->layout.rows];
  sb_arena *scratch = NULL;
  sb_grid_point *points = NULL;
  bool *left = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, points, sharers);
  SB_ALLOC(scratch, left, sb_csr_entries(whole));
#pragma omp parallel for schedule(static)
  for (sb_index s = 0; s < sharers; s++)
    points[s] = sb_layout_point(&m->layout, s);
  const bool any =
      place_triangle(m, points, whole, true, left) && place_triangle(m, points, whole, false, left);
  SB_TRY(any ? sb_csr_select(arena, whole, left, &m->interfaces)
             : sb_csr_create(arena, whole->rows, whole->rows, 0, &m->interfaces));
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status add_interfaces(sb_arena *arena, const sb_csr *known, sb_grid_matrix *matrix) {
  const sb_discretization *discretization = matrix->layout.discretization;
  sb_arena *scratch = NULL;
  sb_blocks joints = {0};
  sb_csr curl;
  sb_csr on_stream;
  SB_TRY(sb_arena_child(arena, &scratch));
  if (!known)
    SB_TRY(sb_assemble(scratch, discretization, SB_INTERFACES, &joints));
  const sb_csr *terms = known ? known : &joints.a;
  if (matrix->layout.unknowns == SB_ON_STREAM) {
    SB_TRY(sb_curl_matrix(scratch, discretization, &curl));
    SB_TRY(sb_csr_sandwich(scratch, &curl, terms, &on_stream));
    terms = &on_stream;
  }
  SB_TRY(absorb(arena, terms, matrix));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_grid_matrix_assemble(sb_arena *arena, const sb_discretization *discretization,
                                  sb_unknowns unknowns, const sb_csr *interfaces,
                                  sb_grid_matrix *matrix) {
  *matrix = (sb_grid_matrix){0};
  SB_TRY(sb_layout_create(arena, discretization, unknowns, &matrix->layout));
  SB_TRY(prepare(arena, matrix));
  for (int p = 0; p < discretization->patch_count; p++)
    SB_TRY(sb_stencil_assemble(arena, &matrix->layout.grids[p], unknowns, &matrix->stencils[p]));
  return unknowns == SB_ON_PRESSURE || sb_domain_of(discretization)->interface_count == 0
             ? SB_OK
             : add_interfaces(arena, interfaces, matrix);
}

sb_status sb_grid_matrix_split(sb_arena *arena, const sb_discretization *discretization,
                               sb_unknowns unknowns, const sb_csr *whole, sb_grid_matrix *matrix) {
  *matrix = (sb_grid_matrix){0};
  SB_TRY(sb_layout_create(arena, discretization, unknowns, &matrix->layout));
  SB_TRY(prepare(arena, matrix));
  for (int p = 0; p < discretization->patch_count; p++)
    SB_TRY(sb_stencil_create(arena, &matrix->layout.grids[p], matrix->layout.grids[p].size,
                             &matrix->stencils[p]));
  return absorb(arena, whole, matrix);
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
