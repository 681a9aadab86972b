#include "core/coercivity/region_matrix.h"

#include "core/assembly/patch_matrix.h"
#include "core/assembly/sizes.h"
#include "core/discretization/coefficients.h"
#include "core/linalg/cholesky.h"
#include "core/physics/momentum.h"
#include "core/splines/dissection.h"
#include "core/stencils/stencil_rows.h"

#include <lapacke.h>

enum { SMALL_EXTENT = 4, SMALL_UNKNOWNS = 1200 };

/* Lets a semidefinite matrix pass in spite of rounding. */
static const double diagonal_slack = 1e-12;

static bool has_terms_on(const sb_space *space, const sb_region *region, int side) {
  const int d = side / 2;
  const bool touches = side % 2 ? region->end[d] == space->axis[d].elements : region->begin[d] == 0;
  return touches && (space->sides[side] == SB_WALL || space->sides[side] == SB_JOINED);
}

bool sb_has_side_terms(const sb_space *space, const sb_region *region) {
  for (int side = 0; side < 2 * space->dim; side++)
    if (has_terms_on(space, region, side))
      return true;
  return false;
}

bool sb_is_small_region(const sb_space *space, const sb_region *region) {
  sb_region halves[2];
  const sb_index extent = sb_region_halves(region, halves);
  return extent == 1 || (extent <= SMALL_EXTENT &&
                         sb_space_region(space, region, SB_LIVING_THERE).n_u <= SMALL_UNKNOWNS);
}

/* A function that lives only in the region has no interface terms. */
static sb_status assemble(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                          const sb_space *space, sb_support support, sb_csr *matrix) {
  const sb_weak_form bound = sb_form_of_term(SB_ON_VELOCITY, &sb_viscous_bound_term);
  const sb_grid grid = sb_grid_of(space, SB_ON_VELOCITY);
  const sb_field_list fields = sb_velocity_fields(space);
  sb_arena *scratch = NULL;
  sb_stencil stencil;
  SB_TRY(sb_arena_child(arena, &scratch));
  if (sb_lacks_tables(patch)) {
    sb_patch *region = NULL;
    SB_ALLOC(scratch, region, 1);
    *region = *patch;
    region->space = *space;
    SB_TRY(sb_tabulate_patch(scratch, region));
    patch = region;
  }
  SB_TRY(sb_patch_stencil(scratch, patch, &grid, form, &stencil));
  for (int side = 0; side < 2 * space->dim; side++)
    if (space->sides[side] == SB_JOINED && support == SB_LIVING_THERE)
      SB_TRY(sb_add_side_terms(scratch, patch, &grid, side, &bound, &stencil));
  SB_TRY(sb_stencil_rows(arena, &grid, &stencil, fields, fields, matrix));
  sb_arena_free(scratch);
  return SB_OK;
}

static void add_slack(const sb_csr *matrix) {
  for (sb_index row = 0; row < matrix->rows; row++)
    *sb_csr_find(matrix, row, row) *= 1 + diagonal_slack;
}

sb_status sb_test_region(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                         const sb_region *region, sb_support support) {
  const sb_space space = sb_space_region(&patch->space, region, support);
  const bool may_move_rigidly = support == SB_LIVING_THERE && !sb_space_is_walled(&patch->space);
  sb_csr matrix;
  sb_operator inverse;
  sb_index *order = NULL;
  if (space.n_u == 0)
    return SB_OK;
  const sb_sizes sizes = sb_pattern_sizes(&space);
  SB_TRY(sb_sizes_fit(&sizes));
  SB_TRY(assemble(arena, patch, form, &space, support, &matrix));
  if (may_move_rigidly)
    add_slack(&matrix);
  SB_TRY(sb_dissection_order(arena, &space, SB_VELOCITY_BLOCK, &order));
  return sb_cholesky_operator(arena, &matrix, order, &inverse);
}

/* Where only one side has terms, the elements beyond its first layer can only add energy. */
static sb_region trimmed(const sb_space *space, const sb_region *region) {
  sb_region layer = *region;
  int count = 0;
  for (int side = 0; side < 2 * space->dim; side++)
    if (has_terms_on(space, region, side)) {
      layer = sb_side_layer(region, side);
      count++;
    }
  return count == 1 ? layer : *region;
}

sb_status sb_test_small_region(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                               const sb_region *region) {
  const sb_region part = trimmed(&patch->space, region);
  const sb_space space = sb_space_region(&patch->space, &part, SB_LIVING_THERE);
  const size_t n = (size_t)space.n_u;
  sb_csr matrix;
  double *dense = NULL;
  SB_TRY(assemble(arena, patch, form, &space, SB_LIVING_THERE, &matrix));
  add_slack(&matrix);
  SB_ALLOC(arena, dense, n * n);
  for (sb_index row = 0; row < matrix.rows; row++)
    for (sb_index e = matrix.start[row]; e < matrix.start[row + 1]; e++)
      dense[row * n + matrix.column[e]] = matrix.value[e];
  return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', space.n_u, dense, space.n_u) == 0
             ? SB_OK
             : SB_NOT_DEFINITE;
}
