/* Inside the patches it is Σ Cᵢ Mᵢ⁻¹ Cᵢᵀ, where Mᵢ is IC(0) of CᵢᵀA Cᵢ. With exact blocks the
 * eigenvalues on a box are 1 and 2. */
#include "core/multigrid/smoother.h"

#include "core/linalg/sliced.h"
#include "core/multigrid/chebyshev.h"
#include "core/multigrid/edge_strip.h"
#include "core/multigrid/interiors.h"
#include "core/stencils/edge_matrix.h"

/* Of one block's eigenvalues under its IC(0), and so of the sum's. */
static const double highest_block_top = 2;
static const double highest_top = 4;

typedef struct {
  const sb_grid_matrix *matrix;
  sb_grid_matrix blocks; /* their entries last only through the set-up */
  sb_operator curl, curl_transpose, strip;
  sb_interiors *interiors;
  double *potential, *correction;
  sb_chebyshev polynomial;
} curl_smoother;

static sb_index margin_at(const sb_grid_matrix *matrix, const sb_grid *grid, int field, int side) {
  (void)matrix;
  if (sb_fixes_normal(grid->space->sides[side]))
    return grid->basis[field][side / 2] == SB_HIGH;
  return sb_edge_strip_depth(grid, field, side);
}

static sb_status precondition(void *context, const double *r, double *z) {
  const curl_smoother *s = context;
  SB_TRY(sb_apply(&s->curl_transpose, r, s->potential));
  sb_interiors_solve(s->interiors, false, s->potential, s->potential);
  return sb_apply(&s->curl, s->potential, z);
}

/* x += weight × M⁻¹ (b − A x) */
static sb_status correct(const curl_smoother *s, sb_operator inverse, double weight, bool from_zero,
                         const double *b, double *x, double *r) {
  const sb_index n = s->matrix->layout.rows;
  if (from_zero)
    sb_zero(n, x);
  else
    sb_grid_residual(s->matrix, b, x, r);
  SB_TRY(sb_apply(&inverse, from_zero ? b : r, s->correction));
  sb_axpby(n, weight, s->correction, 1, x);
  return SB_OK;
}

static sb_status smooth(void *context, bool from_zero, const double *b, double *x, double *r) {
  const curl_smoother *s = context;
  const sb_operator inside = {s->matrix->layout.rows, precondition, context};
  const bool has_strip = s->strip.rows > 0;
  if (has_strip)
    SB_TRY(correct(s, s->strip, 1, from_zero, b, x, r));
  for (int step = 0; step < s->polynomial.steps; step++)
    SB_TRY(correct(s, inside, s->polynomial.weights[step], from_zero && !has_strip && step == 0, b,
                   x, r));
  return has_strip ? correct(s, s->strip, 1, false, b, x, r) : SB_OK;
}

static sb_status multiply(void *context, const double *x, double *y) {
  const curl_smoother *s = context;
  sb_grid_multiply(s->matrix, x, y);
  return SB_OK;
}

static sb_status estimate_top(sb_arena *scratch, curl_smoother *s, double enough, double *top) {
  const sb_index n = s->matrix->layout.rows;
  double *r = NULL;
  SB_ALLOC(scratch, r, n);
  sb_fill_random(n, 0, s->correction);
  sb_grid_multiply(s->matrix, s->correction, r);
  return sb_estimate_top(scratch, (sb_operator){n, multiply, s}, (sb_operator){n, precondition, s},
                         r, enough, top);
}

static sb_status create_interiors(sb_arena *arena, curl_smoother *s) {
  sb_arena *scratch = NULL;
  double top = 0;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_grid_matrix_prepare(arena, true, &s->blocks));
  SB_TRY(sb_edge_blocks(scratch, s->matrix, s->blocks.layout.grids, s->blocks.stencils));
  SB_TRY(sb_interiors_create(arena, &s->blocks, margin_at, &s->interiors));
  SB_TRY(estimate_top(scratch, s, highest_top, &top));
  if (top > highest_top) {
    SB_TRY(sb_interiors_tame(s->interiors, highest_block_top));
    SB_TRY(estimate_top(scratch, s, INFINITY, &top));
  }
  s->polynomial = sb_chebyshev_smoothing(top, sb_interiors_are_weak(s->interiors) ? SB_MOST_STEPS
                                                                                  : SB_USUAL_STEPS);
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_curl_smoother(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother *smoother) {
  curl_smoother *s = NULL;
  sb_arena *scratch = NULL;
  sb_csr curl;
  SB_ALLOC(arena, s, 1);
  s->matrix = matrix;
  SB_TRY(sb_layout_create(arena, matrix->layout.discretization, SB_ON_EDGES, &s->blocks.layout));
  SB_ALLOC(arena, s->potential, s->blocks.layout.rows);
  SB_ALLOC(arena, s->correction, matrix->layout.rows);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_edge_curl(scratch, &matrix->layout, &s->blocks.layout, &curl));
  SB_TRY(sb_sliced_pair(arena, &curl, &s->curl, &s->curl_transpose));
  SB_TRY(sb_edge_strip_create(arena, matrix, &s->blocks.layout, &curl, &s->strip));
  sb_arena_free(scratch);
  SB_TRY(create_interiors(arena, s));
  *smoother = (sb_smoother){
      smooth, s, sb_interiors_are_whole(s->interiors) ? INFINITY : 3 * SB_STRETCHING_PER_LAYER};
  return SB_OK;
}
