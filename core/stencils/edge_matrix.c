#include "core/stencils/edge_matrix.h"

#include "core/base/simd.h"
#include "core/discretization/edges.h"

/* An edge borders two faces for each part of its curl. */
enum { FACES = 2 * SB_CURL_PARTS, TILE_ROWS = 256 };

static double slope_of(const sb_space *space, int d, sb_index i) {
  return 1 / sb_bspline_integral(&space->axis[d].basis[SB_LOW], i);
}

typedef struct {
  const sb_layout *velocities, *edges;
} layouts;

static void add_difference(const sb_layout *edges, sb_grid_point face, int field, sb_curl_part part,
                           const sb_row *row) {
  const sb_grid *grid = &edges->grids[face.patch];
  const double slope =
      face.sign * part.sign * slope_of(grid->space, part.derivative, face.index[part.derivative]);
  const sb_link below = edges->links.to[sb_grid_place(grid, field, face.index)];
  face.index[part.derivative]++;
  const sb_link above = edges->links.to[sb_grid_place(grid, field, face.index)];
  if (below)
    sb_row_add(row, sb_link_target(below), -slope * sb_link_sign(below));
  if (above)
    sb_row_add(row, sb_link_target(above), slope * sb_link_sign(above));
}

/* Any of the functions that share a velocity gives the same row. */
static void curl_row(const void *context, sb_index number, const sb_row *row) {
  const layouts *l = context;
  const int dim = l->edges->discretization->dim;
  const sb_grid_point face = sb_layout_point(l->velocities, l->velocities->sharers.start[number]);
  for (int field = 0; field < sb_edge_fields(dim); field++)
    for (int p = 0; p < SB_CURL_PARTS; p++) {
      const sb_curl_part part = sb_curl_part_of(sb_edge_direction(dim, field), p);
      if (part.component == face.field)
        add_difference(l->edges, face, field, part, row);
    }
}

sb_status sb_edge_curl(sb_arena *arena, const sb_layout *velocities, const sb_layout *edges,
                       sb_csr *curl) {
  return sb_csr_build(arena, velocities->rows, edges->rows, curl_row, &(layouts){velocities, edges},
                      curl);
}

/* Edge n puts weight[n] on the function n − back of a component. The weights have margins of zeros.
 */
typedef struct {
  int component;
  sb_index back[SB_MAX_DIM];
  double *weight;
} bordering;

static sb_status find_face(sb_arena *arena, const sb_grid *grid, const sb_stencil *stencil,
                           int direction, int number, bordering *face) {
  const sb_curl_part part = sb_curl_part_of(direction, number / 2);
  const int d = part.derivative;
  const sb_index cells = grid->space->axis[d].basis[SB_LOW].count;
  sb_index index[SB_MAX_DIM];
  *face = (bordering){.component = part.component};
  face->back[d] = number % 2;
  const double sign = face->back[d] ? part.sign : -part.sign;
  SB_ALLOC(arena, face->weight, (size_t)grid->stride + stencil->pitch);
  face->weight += grid->stride - grid->size[0] * grid->size[1] * grid->size[2];
  double *next = face->weight;
  for (index[2] = 0; index[2] < grid->size[2]; index[2]++)
    for (index[1] = 0; index[1] < grid->size[1]; index[1]++)
      for (index[0] = 0; index[0] < grid->size[0]; index[0]++) {
        const sb_index cell = index[d] - face->back[d];
        *next++ = cell >= 0 && cell < cells ? sign * slope_of(grid->space, d, cell) : 0;
      }
  return SB_OK;
}

/* The entries of A between a face of the row's edge and one of the column's, by the row's edge.
 * NULL if the two are too far apart. */
static const double *entries_between(const sb_stencil *a, const sb_grid *grid,
                                     const bordering *test, const bordering *trial,
                                     const sb_index edge_offset[SB_MAX_DIM]) {
  sb_index offset[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++) {
    offset[d] = edge_offset[d] - trial->back[d] + test->back[d];
    if (-offset[d] > sb_grid_basis(grid, test->component, d)->degree ||
        offset[d] > sb_grid_basis(grid, trial->component, d)->degree)
      return NULL;
  }
  return sb_stencil_entries(a, test->component, trial->component, offset) -
         sb_flat_index(grid->size, test->back);
}

/* One diagonal of CᵢᵀA Cᵢ: the sum over some pairs of faces of test × entries × trial. */
typedef struct {
  int count;
  struct {
    const double *test, *entries, *trial;
  } pairs[FACES * FACES];
} diagonal_sum;

static void list_pairs(const sb_stencil *a, const sb_grid *grid, const bordering faces[FACES],
                       const sb_index offset[SB_MAX_DIM], diagonal_sum *sum) {
  for (const bordering *test = faces; test < faces + FACES; test++)
    for (const bordering *trial = faces; trial < faces + FACES; trial++) {
      const double *entries = entries_between(a, grid, test, trial, offset);
      if (!entries)
        continue;
      sum->pairs[sum->count].test = test->weight;
      sum->pairs[sum->count].entries = entries;
      sum->pairs[sum->count++].trial = trial->weight + sb_flat_index(grid->size, offset);
    }
}

static void add_up(const diagonal_sum *sum, sb_range rows, double *diagonal) {
  for (sb_index i = rows.begin; i < rows.end; i += SB_LANES) {
    sb_lanes total = {0};
    for (int p = 0; p < sum->count; p++)
      total += SB_READ(sum->pairs[p].test + i) * SB_READ(sum->pairs[p].trial + i) *
               SB_READ(sum->pairs[p].entries + i);
    SB_WRITE(diagonal + i) = total;
  }
}

/* `grid` is the velocity's. */
static sb_status fill_block(sb_arena *scratch, const sb_stencil *a, const sb_grid *grid,
                            const sb_stencil_block *block) {
  const sb_index rows = SB_ROUND_TO_LANES(grid->size[0] * grid->size[1] * grid->size[2]);
  bordering faces[FACES];
  diagonal_sum *sums = NULL;
  for (int number = 0; number < FACES; number++)
    SB_TRY(find_face(scratch, grid, a, sb_edge_direction(grid->space->dim, block->row), number,
                     &faces[number]));
  SB_ALLOC(scratch, sums, block->stored);
  for (int number = 0; number < block->stored; number++) {
    sb_index offset[SB_MAX_DIM];
    sb_diagonal_offset(block, number, offset);
    list_pairs(a, grid, faces, offset, &sums[number]);
  }
#pragma omp parallel for schedule(dynamic)
  for (sb_index first = 0; first < rows; first += TILE_ROWS)
    for (int number = 0; number < block->stored; number++)
      add_up(&sums[number], (sb_range){first, SB_MIN(first + TILE_ROWS, rows)},
             block->value + (size_t)number * a->pitch);
  return SB_OK;
}

sb_status sb_edge_blocks(sb_arena *arena, const sb_grid_matrix *a, const sb_grid *edge_grids,
                         sb_stencil *blocks) {
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  for (int p = 0; p < a->layout.discretization->patch_count; p++) {
    SB_TRY(sb_uncoupled_stencil_create(arena, &edge_grids[p], &blocks[p]));
    for (int field = 0; field < blocks[p].fields; field++)
      SB_TRY(fill_block(scratch, &a->stencils[p], &a->layout.grids[p], &blocks[p].blocks[field]));
    sb_arena_free(scratch);
  }
  return SB_OK;
}
