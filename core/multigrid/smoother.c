#include "core/multigrid/smoother.h"

#include "core/linalg/cholesky.h"
#include "core/multigrid/interiors.h"

#include <lapacke.h>

enum { LANCZOS_STEPS = 10 };
static const double highest_top = 2;
/* Components that meet at an angle θ give the eigenvalues 1 ± cos θ. Above this top, the low ones
 * are beyond the smoother's reach. */
static const double strongly_coupled = 1.65;

typedef struct {
  const sb_grid_matrix *matrix;
  sb_interiors *interiors;
  /* The strip. */
  sb_index count, *unknowns;
  sb_csr rows, columns;
  sb_operator inverse;
  double *rhs, *solution;
  bool in_turn;
} smoother_state;

static bool has_strip(const sb_grid_matrix *matrix, const sb_patch_grid *grid, int side) {
  return matrix->interfaces.start &&
         (matrix->layout.unknowns == SB_ON_STREAM || grid->patch->space.sides[side] == SB_JOINED);
}

/* Without the layers that carry the velocity on an interface, the patches are independent. */
static sb_index margin_at(const sb_grid_matrix *matrix, const sb_patch_grid *grid, int field,
                          int side) {
  const bool stream = matrix->layout.unknowns == SB_ON_STREAM;
  if (has_strip(matrix, grid, side))
    return stream ? 2 : 1;
  return sb_fixes_normal(grid->patch->space.sides[side]) && grid->basis[field][side / 2] == SB_HIGH;
}

static bool in_strip(const sb_grid_matrix *matrix, const sb_grid_point *point, sb_index width) {
  const sb_patch_grid *grid = &matrix->layout.grids[point->patch];
  const sb_space *space = &grid->patch->space;
  for (int side = 0; side < 2 * SB_MIN(space->dim, SB_MAX_DIM); side++)
    if (sb_layer_index(space, grid->basis[point->field][side / 2], side, point->index[side / 2]) <
            width &&
        has_strip(matrix, grid, side))
      return true;
  return false;
}

static sb_status create_strip(sb_arena *arena, smoother_state *s) {
  const sb_layout *layout = &s->matrix->layout;
  /* In 3D a wider strip saves a sixth of the steps, and costs more than that to factorize. */
  const sb_index width =
      layout->discretization->dim == 2 ? layout->discretization->settings.degree + 2 : 1;
  sb_arena *scratch = NULL;
  sb_index *place = NULL;
  sb_csr square;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, place, layout->rows);
  SB_ALLOC(arena, s->unknowns, layout->rows);
  for (sb_index i = 0; i < layout->rows; i++) {
    const sb_grid_point point = sb_layout_point(layout, layout->sharers.start[i]);
    place[i] = in_strip(s->matrix, &point, width) ? s->count : -1;
    if (place[i] >= 0)
      s->unknowns[s->count++] = i;
  }
  if (s->count == 0)
    return SB_OK;
  SB_ALLOC(arena, s->rhs, s->count);
  SB_ALLOC(arena, s->solution, s->count);
  SB_TRY(sb_grid_rows(scratch, s->matrix, s->unknowns, s->count, &s->rows));
  SB_TRY(sb_csr_renumber(scratch, &s->rows, NULL, place, &square));
  SB_TRY(sb_cholesky_operator(arena, &square, NULL, &s->inverse));
  SB_TRY(sb_csr_transpose(arena, &s->rows, &s->columns));
  SB_TRY(sb_csr_transpose(arena, &s->columns, &s->rows));
  sb_arena_free(scratch);
  return SB_OK;
}

/* The second solve starts afresh from what the interiors leave: the same as a correction. */
static sb_status apply(void *context, const double *x, double *y) {
  const smoother_state *s = context;
  if (s->count == 0) {
    sb_interiors_solve(s->interiors, s->in_turn, x, y);
    return SB_OK;
  }
  for (sb_index i = 0; i < s->count; i++)
    s->rhs[i] = x[s->unknowns[i]];
  SB_TRY(sb_apply(&s->inverse, s->rhs, s->solution));
  sb_copy(s->matrix->layout.rows, x, y);
  sb_csr_multiply_add(&s->columns, -1, s->solution, y);
  sb_interiors_solve(s->interiors, s->in_turn, y, y);
  sb_csr_multiply_add(&s->rows, -1, y, s->rhs);
  SB_TRY(sb_apply(&s->inverse, s->rhs, s->solution));
  for (sb_index i = 0; i < s->count; i++)
    y[s->unknowns[i]] += s->solution[i];
  return SB_OK;
}

/* Lanczos's tridiagonal matrix, from the coefficients of conjugate gradients. */
static sb_status estimate_top(sb_arena *scratch, const sb_grid_matrix *matrix,
                              sb_smoother *smoother) {
  const sb_index n = matrix->layout.rows;
  double *r = NULL;
  double *z = NULL;
  double *p = NULL;
  double diagonal[LANCZOS_STEPS] = {0};
  double beside[LANCZOS_STEPS] = {0};
  double rho = 0;
  double alpha = 1;
  int steps = 0;
  SB_ALLOC(scratch, r, n);
  SB_ALLOC(scratch, z, n);
  SB_ALLOC(scratch, p, n);
  sb_fill_random(n, 0, z);
  sb_grid_multiply(matrix, z, r);
  for (; steps < LANCZOS_STEPS; steps++) {
    SB_TRY(sb_apply(&smoother->inverse, r, z));
    const double next = sb_dot(n, r, z);
    const double beta = steps ? next / rho : 0;
    if (steps && !(beta > 1e-20))
      break;
    sb_axpby(n, 1, z, beta, p);
    sb_grid_multiply(matrix, p, z);
    beside[steps] = sqrt(beta) / alpha;
    diagonal[steps] = beta / alpha;
    alpha = (rho = next) / sb_dot(n, p, z);
    diagonal[steps] += 1 / alpha;
    sb_axpby(n, -alpha, z, 1, r);
  }
  if (!(alpha > 0) || LAPACKE_dsterf(steps, diagonal, beside + 1) != 0)
    return SB_FAIL(SB_NOT_DEFINITE, "the matrix of a level is not positive definite");
  smoother->top = diagonal[steps - 1];
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_smoother_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_smoother *smoother) {
  smoother_state *s = NULL;
  sb_arena *scratch = NULL;
  bool changed = false;
  SB_ALLOC(arena, s, 1);
  SB_TRY(sb_arena_child(arena, &scratch));
  s->matrix = matrix;
  smoother->inverse = (sb_operator){matrix->layout.rows, apply, s};
  SB_TRY(create_strip(arena, s));
  SB_TRY(sb_interiors_create(arena, matrix, margin_at, &s->interiors));
  SB_TRY(estimate_top(scratch, matrix, smoother));
  if (smoother->top > highest_top)
    SB_TRY(sb_interiors_tame(s->interiors, highest_top, &changed));
  if (changed)
    SB_TRY(estimate_top(scratch, matrix, smoother));
  s->in_turn = matrix->stencils->fields > 1 && smoother->top > strongly_coupled;
  if (s->in_turn)
    SB_TRY(estimate_top(scratch, matrix, smoother));
  return SB_OK;
}
