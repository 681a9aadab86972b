#include "core/multigrid/cycle.h"

#include "core/discretization/coarsening.h"
#include "core/multigrid/coarsest.h"
#include "core/multigrid/galerkin.h"
#include "core/multigrid/smoother.h"
#include "core/multigrid/transfer.h"

enum { COARSEST_ROWS = 1200 };

typedef struct {
  const sb_grid_matrix *matrix;
  sb_smoother smoother;
  sb_csr prolongation, restriction;
  sb_operator coarser;
  double *residual, *coarse_rhs, *coarse_solution;
} grid_level;

static sb_status apply(void *context, const double *b, double *x) {
  const grid_level *l = context;
  SB_TRY(l->smoother.smooth(l->smoother.context, true, b, x, l->residual));
  sb_grid_residual(l->matrix, b, x, l->residual);
  sb_csr_multiply(&l->restriction, l->residual, l->coarse_rhs);
  SB_TRY(sb_apply(&l->coarser, l->coarse_rhs, l->coarse_solution));
  sb_csr_multiply_add(&l->prolongation, 1, l->coarse_solution, x);
  return l->smoother.smooth(l->smoother.context, false, b, x, l->residual);
}

/* The coarse layout keeps no rows if the mesh has no coarser one. */
static sb_status coarser_level(sb_arena *arena, const sb_layout *fine, double stretching,
                               sb_layout *coarse, sb_csr *prolongation) {
  sb_discretization *discretization = NULL;
  *coarse = (sb_layout){0};
  if (!sb_can_coarsen(fine->discretization))
    return SB_OK;
  SB_ALLOC(arena, discretization, 1);
  SB_TRY(sb_coarsen(arena, fine->discretization, stretching, discretization));

  SB_TRY(sb_layout_create(arena, discretization, fine->unknowns, coarse));
  return sb_prolongation(arena, fine, coarse, prolongation);
}

sb_status sb_level_prolongation(sb_arena *arena, const sb_discretization *discretization,
                                sb_unknowns unknowns, int level, sb_csr *prolongation) {
  sb_arena *scratch = NULL;
  sb_layout layout;
  *prolongation = (sb_csr){0};
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_layout_create(scratch, discretization, unknowns, &layout));
  for (int i = 0; i <= level && layout.rows > 0; i++) {
    const sb_layout fine = layout;
    sb_csr finer;
    SB_TRY(coarser_level(i < level ? scratch : arena, &fine, INFINITY, &layout,
                         i < level ? &finer : prolongation));
  }
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status complete_level(sb_arena *arena, grid_level *l) {
  SB_TRY(sb_csr_transpose(arena, &l->prolongation, &l->restriction));
  SB_ALLOC(arena, l->residual, l->prolongation.rows);
  SB_ALLOC(arena, l->coarse_rhs, l->prolongation.columns);
  SB_ALLOC(arena, l->coarse_solution, l->prolongation.columns);
  return SB_OK;
}

static sb_status create_smoother(sb_arena *arena, const sb_grid_matrix *matrix, sb_cycle_kind kind,
                                 sb_smoother *smoother) {
  if (kind == SB_PLAIN_CYCLE)
    return (matrix->symmetric ? sb_field_smoother : sb_damped_smoother)(arena, matrix, smoother);
  SB_TRY(sb_require_symmetry(matrix->symmetric, "the divergence-free V-cycle"));
  return sb_curl_smoother(arena, matrix, smoother);
}

sb_status sb_multigrid_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_cycle_kind kind,
                              sb_operator *cycle) {
  const bool solenoidal = kind == SB_SOLENOIDAL_CYCLE;
  const sb_grid_matrix *const finest = matrix;

  /* Even a small matrix gets two levels, or its iterations would be those of a direct solver. */
  while ((matrix == finest || matrix->layout.rows > COARSEST_ROWS) &&
         sb_can_coarsen(matrix->layout.discretization)) {
    grid_level *l = NULL;
    sb_grid_matrix *coarse = NULL;
    SB_ALLOC(arena, l, 1);
    SB_ALLOC(arena, coarse, 1);
    l->matrix = matrix;
    SB_TRY(create_smoother(arena, matrix, kind, &l->smoother));
    SB_TRY(coarser_level(arena, &matrix->layout, l->smoother.tolerated_stretching, &coarse->layout,
                         &l->prolongation));
    if (coarse->layout.rows == 0)
      break;
    SB_TRY(sb_galerkin_product(arena, matrix, &l->prolongation, coarse));
    SB_TRY(complete_level(arena, l));
    *cycle = (sb_operator){matrix->layout.rows, apply, l};
    cycle = &l->coarser;
    matrix = coarse;
  }
  return (solenoidal ? sb_solve_coarsest_solenoidal : sb_solve_coarsest)(arena, matrix, cycle);
}
