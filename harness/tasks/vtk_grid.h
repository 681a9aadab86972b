/* A solution at the points of grids that refine the mesh. */
#ifndef SB_HARNESS_TASKS_VTK_GRID_H
#define SB_HARNESS_TASKS_VTK_GRID_H

#include "core/fields/evaluate.h"

/* Where each starts among a point's values. */
enum { POSITION = 0, VELOCITY = 3, PRESSURE = 6, DIVERGENCE, TEMPERATURE, VALUES };

typedef struct {
  sb_index size[SB_MAX_DIM];
  size_t count;
  double *values;
} grid;

typedef struct {
  int dim, count;
  grid *at;
  size_t points, cells;
  bool has_temperature;
} grid_list;

static inline size_t cell_count(const grid *g) {
  return (size_t)(g->size[0] - 1) * (g->size[1] - 1) * SB_MAX(g->size[2] - 1, 1);
}

/* A grid for each patch of the domain. Of a team, only the first process gets the values. */
sb_status sample_domain(sb_arena *arena, const sb_discretization *discretization,
                        const double *solution, grid_list *grids);

/* A grid for each patch in which this process has elements of its own. */
sb_status sample_own_elements(sb_arena *arena, const sb_discretization *discretization,
                              const double *solution, grid_list *grids);

#endif
