/* Patches that match, from boxes and round holes. The boxes' faces cut the domain into a grid of
 * cells. Each hole gets a block of those cells round it, which becomes a ring of patches. */
#ifndef SB_CORE_GEOMETRY_BLOCKS_H
#define SB_CORE_GEOMETRY_BLOCKS_H

#include "core/base/arena.h"
#include "core/geometry/domain.h"

enum {
  SB_MAX_BOXES = 64,
  SB_MAX_HOLES = 64,
  SB_MAX_GRID_LINES = 2 * (SB_MAX_BOXES + SB_MAX_HOLES)
};

typedef struct {
  double low[SB_MAX_DIM], high[SB_MAX_DIM];
} sb_solid_box;

/* In 3D a cylinder along z. */
typedef struct {
  const char *name;
  double centre[2], radius;
} sb_hole;

typedef struct {
  int dim, box_count, hole_count;
  sb_solid_box boxes[SB_MAX_BOXES];
  sb_hole holes[SB_MAX_HOLES];
} sb_solids;

typedef struct {
  int count;
  double at[SB_MAX_GRID_LINES]; /* ascending; in 2D, z has one cell */
} sb_grid_lines;

typedef struct {
  const sb_solids *solids;
  sb_grid_lines lines[SB_MAX_DIM];
  sb_solid_box blocks[SB_MAX_HOLES]; /* only their x and y count */
} sb_block_grid;

/* SB_BAD_INPUT says why a hole does not fit, and *culprit is then its place. */
sb_status sb_block_grid_create(const sb_solids *solids, sb_block_grid *grid, int *culprit);

bool sb_is_in_boxes(const sb_solids *solids, const double x[SB_MAX_DIM]);

/* The hole whose block has this point, or −1. */
int sb_block_at(const sb_block_grid *grid, const double x[SB_MAX_DIM]);

static inline double sb_cell_middle(const sb_block_grid *grid, int d, int cell) {
  return (grid->lines[d].at[cell] + grid->lines[d].at[cell + 1]) / 2;
}

#endif
