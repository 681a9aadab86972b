#include "core/multigrid/transfer.h"

/* The Oslo algorithm: Cox and de Boor's recurrence, with the next fine knot as the point at each
 * degree. */
sb_status sb_knot_insertion(sb_arena *arena, const sb_bspline *fine, const sb_bspline *coarse,
                            sb_csr *matrix) {
  const int degree = fine->degree;
  sb_index next = 0;
  SB_TRY(sb_csr_create(arena, fine->count, coarse->count, (int64_t)fine->count * (degree + 1),
                       matrix));
  for (sb_index i = 0; i < fine->count; matrix->start[++i] = next) {
    const sb_index first = sb_bspline_first(coarse, fine->knots[i]);
    const double *span = coarse->knots + first + degree;
    double values[SB_MAX_ORDER] = {1};
    for (int p = 1; p <= degree; p++)
      for (int a = p - 1; a >= 0; a--) {
        const double share = values[a] / (span[a + 1] - span[a + 1 - p]);
        values[a + 1] += (fine->knots[i + p] - span[a + 1 - p]) * share;
        values[a] = (span[a + 1] - fine->knots[i + p]) * share;
      }
    for (int a = 0; a <= degree; a++)
      if (values[a] != 0) {
        matrix->column[next] = first + a;
        matrix->value[next++] = values[a];
      }
  }
  return SB_OK;
}

sb_status sb_insertions_create(sb_arena *arena, const sb_discretization *fine,
                               const sb_discretization *coarse, sb_insertions **insertions) {
  SB_ALLOC(arena, *insertions, fine->patch_count);
  for (int p = 0; p < fine->patch_count; p++)
    for (int d = 0; d < SB_MAX_DIM; d++)
      for (int basis = 0; basis < SB_BASIS_COUNT; basis++)
        SB_TRY(sb_knot_insertion(arena, &fine->patches[p].space.axis[d].basis[basis],
                                 &coarse->patches[p].space.axis[d].basis[basis],
                                 &(*insertions)[p].matrix[d][basis]));
  return SB_OK;
}

int sb_find_parents(const sb_insertions *insertions, const sb_basis basis[SB_MAX_DIM],
                    const sb_index index[SB_MAX_DIM], sb_coarse_function parents[SB_MOST_PARENTS]) {
  const sb_csr *p[SB_MAX_DIM];
  const sb_index *start[SB_MAX_DIM];
  int count = 0;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    p[d] = &insertions->matrix[d][basis[d]];
    start[d] = p[d]->start + index[d];
  }
  for (sb_index z = start[2][0]; z < start[2][1]; z++)
    for (sb_index y = start[1][0]; y < start[1][1]; y++)
      for (sb_index x = start[0][0]; x < start[0][1]; x++)
        parents[count++] = (sb_coarse_function){{p[0]->column[x], p[1]->column[y], p[2]->column[z]},
                                                p[0]->value[x] * p[1]->value[y] * p[2]->value[z]};
  return count;
}

typedef struct {
  const sb_layout *fine, *coarse;
  sb_insertions *insertions;
} transfer;

/* Any of the functions that share an unknown gives the same row. */
static void prolong_row(const void *context, sb_index number, const sb_row *row) {
  const transfer *t = context;
  const sb_grid_point point = sb_layout_point(t->fine, t->fine->sharers.start[number]);
  const sb_grid *grid = &t->coarse->grids[point.patch];
  sb_coarse_function parents[SB_MOST_PARENTS];
  const int count =
      sb_find_parents(&t->insertions[point.patch], grid->basis[point.field], point.index, parents);
  for (int i = 0; i < count; i++) {
    const sb_link link = t->coarse->links.to[sb_grid_place(grid, point.field, parents[i].index)];
    if (link)
      sb_row_add(row, sb_link_target(link), point.sign * sb_link_sign(link) * parents[i].weight);
  }
}

sb_status sb_prolongation(sb_arena *arena, const sb_layout *fine, const sb_layout *coarse,
                          sb_csr *matrix) {
  transfer t = {.fine = fine, .coarse = coarse};
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(
      sb_insertions_create(scratch, fine->discretization, coarse->discretization, &t.insertions));
  SB_TRY(sb_csr_build(arena, fine->rows, coarse->rows, prolong_row, &t, matrix));
  sb_arena_free(scratch);
  return SB_OK;
}
