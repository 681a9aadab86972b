#include "core/multigrid/interiors.h"

#include "core/base/threads.h"
#include "core/multigrid/incomplete.h"

#include <omp.h>

enum { POWER_STEPS = 6, THREADED_ROWS = 2000 };
static const double shifts[] = {0, 1e-4, 1e-3, 1e-2, 0.03, 0.1, 0.3, 1, 3, 10, 100};
static const double weakening_shift = 1e-3;

typedef struct {
  sb_incomplete factor;
  int shift; /* its number */
  bool stale;
  double top;
} interior;

struct sb_interiors {
  const sb_grid_matrix *matrix;
  int count;
  interior *at;
  double *solution; /* a local vector, 0 outside the boxes */
};

static sb_status refactor(sb_arena *scratch, const sb_interiors *all) {
  size_t size = 0;
  double *work = NULL;
  bool failed = false;
  for (int i = 0; i < all->count; i++)
    size = SB_MAX(size, sb_incomplete_work(&all->at[i].factor));
  SB_ALLOC(scratch, work, size * sb_thread_count());
#pragma omp parallel for schedule(dynamic) reduction(|| : failed)
  for (int i = 0; i < all->count; i++) {
    interior *own = &all->at[i];
    while (own->stale && own->shift < SB_COUNT(shifts)) {
      own->stale = !sb_incomplete_factor(&own->factor, shifts[own->shift],
                                         work + size * omp_get_thread_num());
      own->shift += own->stale;
    }
    failed = failed || own->stale;
  }
  return failed ? SB_FAIL(SB_BREAKDOWN, "the smoother's IC(0) broke down at every shift") : SB_OK;
}

static sb_status factor_stale(const sb_interiors *all) {
  sb_arena scratch = {0};
  const sb_status status = refactor(&scratch, all);
  sb_arena_free(&scratch);
  return status;
}

sb_status sb_interiors_create(sb_arena *arena, const sb_grid_matrix *matrix, sb_margin *margin,
                              sb_interiors **interiors) {
  const sb_discretization *discretization = matrix->layout.discretization;
  sb_interiors *all = NULL;
  SB_ALLOC(arena, all, 1);
  SB_ALLOC(arena, all->at, discretization->patch_count * SB_MAX_DIM);
  SB_ALLOC(arena, all->solution, matrix->layout.links.count);
  all->matrix = matrix;
  for (int p = 0; p < discretization->patch_count; p++)
    for (int field = 0; field < matrix->stencils[p].fields; field++) {
      const sb_grid *grid = &matrix->layout.grids[p];
      sb_box box = {.size = {1, 1, 1}};
      for (int d = 0; d < SB_MIN(discretization->dim, SB_MAX_DIM); d++) {
        box.begin[d] = margin(matrix, grid, field, 2 * d);
        box.size[d] = sb_grid_basis(grid, field, d)->count -
                      margin(matrix, grid, field, 2 * d + 1) - box.begin[d];
      }
      if (box.size[0] <= 0 || box.size[1] <= 0 || box.size[2] <= 0)
        continue;
      all->at[all->count].stale = true;
      SB_TRY(sb_incomplete_create(arena, &matrix->stencils[p], grid, field, &box,
                                  &all->at[all->count++].factor));
    }
  *interiors = all;
  return factor_stale(all);
}

static double largest_shift(const sb_interiors *interiors) {
  double largest = 0;
  for (int i = 0; i < interiors->count; i++)
    largest = fmax(largest, shifts[interiors->at[i].shift]);
  return largest;
}

bool sb_interiors_are_weak(const sb_interiors *interiors) {
  return largest_shift(interiors) >= weakening_shift;
}

bool sb_interiors_are_whole(const sb_interiors *interiors) {
  return largest_shift(interiors) == 0 &&
         sb_domain_of(interiors->matrix->layout.discretization)->interface_count == 0;
}

enum { EVERY_FIELD = -1 };

static void solve_locally(const sb_interiors *all, int field, const double *x, double *y) {
  if (all->count > 1 && all->matrix->layout.rows > THREADED_ROWS) {
#pragma omp parallel for schedule(dynamic)
    for (int i = 0; i < all->count; i++)
      if (field == EVERY_FIELD || all->at[i].factor.block->row == field)
        sb_incomplete_solve(&all->at[i].factor, x, y);
  } else
    for (int i = 0; i < all->count; i++)
      if (field == EVERY_FIELD || all->at[i].factor.block->row == field)
        sb_incomplete_solve(&all->at[i].factor, x, y);
}

void sb_interiors_solve(const sb_interiors *interiors, bool in_turn, const double *x, double *y) {
  const sb_grid_matrix *matrix = interiors->matrix;
  const int last = matrix->stencils->fields - 1;
  sb_layout_spread(&matrix->layout, x, matrix->y);
  solve_locally(interiors, in_turn ? 0 : EVERY_FIELD, matrix->y, interiors->solution);
  /* The earlier fields' terms, once subtracted, stay so for the way back. */
  if (in_turn)
    for (int step = 1; step <= 2 * last; step++) {
      const int field = SB_MIN(step, 2 * last - step);
      sb_grid_uncouple(matrix, field,
                       step <= last ? (sb_range){0, field} : (sb_range){field + 1, last + 1},
                       interiors->solution, matrix->y);
      solve_locally(interiors, field, matrix->y, interiors->solution);
    }
  sb_layout_collect(&matrix->layout, interiors->solution, y);
}

static double box_dot(const sb_incomplete *factor, const double *x, const double *y) {
  double sum = 0;
  for (sb_index line = 0; line < factor->box.size[1] * factor->box.size[2]; line++) {
    const sb_index first = sb_incomplete_line(factor, line);
#pragma omp simd reduction(+ : sum)
    for (sb_index i = first; i < first + factor->box.size[0]; i++)
      sum += x[i] * y[i];
  }
  return sum;
}

/* The power method on all at once, with the quotient xᵀA M⁻¹A x / xᵀA x. */
static void estimate_tops(const sb_interiors *all) {
  const sb_grid_matrix *matrix = all->matrix;
  sb_fill_random(matrix->layout.links.count, 0, matrix->y);
  for (int step = 0; step <= POWER_STEPS; step++) {
    if (step == POWER_STEPS)
      for (int i = 0; i < all->count; i++)
        all->at[i].top = 1 / box_dot(&all->at[i].factor, all->solution, matrix->y);
    solve_locally(all, EVERY_FIELD, matrix->y, all->solution);
    if (step < POWER_STEPS)
      sb_grid_multiply_fields(matrix, all->solution, matrix->y);
  }
  for (int i = 0; i < all->count; i++)
    all->at[i].top *= box_dot(&all->at[i].factor, all->solution, matrix->y);
}

sb_status sb_interiors_tame(sb_interiors *interiors, double limit) {
  for (;;) {
    bool any = false;
    estimate_tops(interiors);
    for (interior *own = interiors->at; own < interiors->at + interiors->count; own++) {
      own->stale = !(own->top < limit) && own->shift + 1 < SB_COUNT(shifts);
      own->shift += own->stale;
      any = any || own->stale;
    }
    if (!any)
      return SB_OK;
    SB_TRY(factor_stale(interiors));
  }
}
