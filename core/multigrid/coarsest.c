#include "core/multigrid/coarsest.h"

#include "core/discretization/de_rham.h"
#include "core/discretization/ordering.h"
#include "core/linalg/lu.h"
#include "core/linalg/product.h"

sb_status sb_solve_coarsest(sb_arena *arena, const sb_grid_matrix *matrix, sb_operator *inverse) {
  sb_arena *scratch = NULL;
  sb_csr whole;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_grid_rows(scratch, matrix, NULL, matrix->layout.rows, &whole));
  SB_TRY(sb_exact_inverse(arena, &whole, inverse));
  sb_arena_free(scratch);
  return SB_OK;
}

/* The factors are of S [A Dᵀ; D 0] S, with a diagonal S. */
typedef struct {
  sb_index n_u;
  sb_lu lu;
  double *scaling, *rhs, *solution;
} constrained;

static sb_status apply(void *context, const double *r, double *u) {
  const constrained *c = context;
  sb_multiply(c->n_u, c->scaling, r, c->rhs);
  SB_TRY(sb_apply(&c->lu.inverse, c->rhs, c->solution));
  sb_multiply(c->n_u, c->scaling, c->solution, u);
  return SB_OK;
}

/* A gets a unit diagonal, and D rows of unit length. */
static void find_scaling(const sb_csr *a, const sb_csr *divergence, double *scaling) {
  for (sb_index face = 0; face < a->rows; face++)
    scaling[face] = 1 / sqrt(*sb_csr_find(a, face, face));
  for (sb_index cell = 0; cell < divergence->rows; cell++) {
    double length = 0;
    for (sb_index e = divergence->start[cell]; e < divergence->start[cell + 1]; e++)
      length = hypot(length, divergence->value[e] * scaling[divergence->column[e]]);
    scaling[a->rows + cell] = 1 / length;
  }
}

/* On a closed piece the rows of D are dependent. One diagonal entry makes the matrix regular, and
 * changes no velocity. */
static sb_status saddle_matrix(sb_arena *arena, const sb_grid_matrix *matrix, double *scaling,
                               sb_csr *saddle) {
  const sb_discretization *d = matrix->layout.discretization;
  sb_csr a;
  sb_csr divergence;
  sb_csr corner;
  SB_TRY(sb_grid_rows(arena, matrix, NULL, d->n_u, &a));
  SB_TRY(sb_divergence_matrix(arena, d, &divergence));
  find_scaling(&a, &divergence, scaling);
  SB_TRY(sb_csr_diagonal(arena, d->n_p, NULL, &corner));
  SB_TRY(sb_csr_saddle(arena, &a, &divergence, 0, &corner, saddle));
  for (sb_index row = 0; row < saddle->rows; row++)
    for (sb_index e = saddle->start[row]; e < saddle->start[row + 1]; e++)
      saddle->value[e] *= scaling[row] * scaling[saddle->column[e]];
  for (int i = 0; i < d->closed.count; i++) {
    const sb_index last = d->n_u + d->closed.at[i].end - 1;
    *sb_csr_find(saddle, last, last) = -1;
  }
  return SB_OK;
}

sb_status sb_solve_coarsest_solenoidal(sb_arena *arena, const sb_grid_matrix *matrix,
                                       sb_operator *inverse) {
  const sb_discretization *d = matrix->layout.discretization;
  sb_arena *scratch = NULL;
  constrained *c = NULL;
  sb_index *order = NULL;
  sb_csr saddle;
  SB_ALLOC(arena, c, 1);
  c->n_u = d->n_u;
  SB_ALLOC(arena, c->scaling, d->n_u + d->n_p);
  SB_ALLOC(arena, c->rhs, d->n_u + d->n_p);
  SB_ALLOC(arena, c->solution, d->n_u + d->n_p);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(saddle_matrix(scratch, matrix, c->scaling, &saddle));
  SB_TRY(sb_elimination_order(scratch, d, SB_BOTH_BLOCKS, &order));
  SB_TRY(sb_lu_create(arena, &saddle, order, &c->lu));
  sb_arena_free(scratch);
  *inverse = (sb_operator){d->n_u, apply, c};
  return SB_OK;
}
