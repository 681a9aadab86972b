#include "core/geometry/blocks.h"

#include <math.h>
#include <string.h>

/* Of the domain's size: lines this near are one. */
static const double same_line = 1e-12;
/* A block reaches this much further than its hole, at least. */
static const double least_room = 1.01;
/* The edge of a block moves out to a line within this share of its distance from the centre. */
static const double snap = 0.5;

static double size_of(const sb_solids *solids) {
  double size = 0;
  for (int i = 0; i < solids->box_count; i++)
    for (int d = 0; d < solids->dim; d++)
      size = fmax(size, fmax(fabs(solids->boxes[i].low[d]), fabs(solids->boxes[i].high[d])));
  return size;
}

/* Returns the line that it became. */
static double add_line(sb_block_grid *grid, int d, double at) {
  sb_grid_lines *lines = &grid->lines[d];
  const double near = same_line * size_of(grid->solids);
  int place = 0;
  while (place < lines->count && lines->at[place] < at - near)
    place++;
  if (place < lines->count && lines->at[place] <= at + near)
    return lines->at[place];
  memmove(lines->at + place + 1, lines->at + place, (size_t)(lines->count - place) * sizeof at);
  lines->count++;
  return lines->at[place] = at;
}

static bool has_point(const sb_solid_box *box, int dim, const double x[SB_MAX_DIM]) {
  for (int d = 0; d < dim; d++)
    if (x[d] < box->low[d] || x[d] > box->high[d])
      return false;
  return true;
}

bool sb_is_in_boxes(const sb_solids *solids, const double x[SB_MAX_DIM]) {
  for (int i = 0; i < solids->box_count; i++)
    if (has_point(&solids->boxes[i], SB_MIN(solids->dim, SB_MAX_DIM), x))
      return true;
  return false;
}

int sb_block_at(const sb_block_grid *grid, const double x[SB_MAX_DIM]) {
  for (int i = 0; i < grid->solids->hole_count; i++)
    if (has_point(&grid->blocks[i], 2, x))
      return i;
  return -1;
}

/* Whether a column of cells differs, in some layer, from the column of a hole's centre. Beyond the
 * grid there is no fluid. */
static bool is_obstacle(const sb_block_grid *grid, const sb_hole *hole, double x, double y) {
  for (int layer = 0; layer + 1 < grid->lines[2].count; layer++) {
    const double z = sb_cell_middle(grid, 2, layer);
    if (sb_is_in_boxes(grid->solids, (const double[]){x, y, z}) !=
        sb_is_in_boxes(grid->solids, (const double[]){hole->centre[0], hole->centre[1], z}))
      return true;
  }
  return false;
}

/* From a box of the plane to the nearest obstacle. */
typedef struct {
  double straight, square; /* in the 2-norm, and in the greatest coordinate */

} clearance;

static double gap_between(double low, double high, double other_low, double other_high) {
  return fmax(other_low - high, low - other_high);
}

static void approach(const sb_solid_box *box, const sb_solid_box *obstacle, clearance *c) {
  const double dx = gap_between(box->low[0], box->high[0], obstacle->low[0], obstacle->high[0]);
  const double dy = gap_between(box->low[1], box->high[1], obstacle->low[1], obstacle->high[1]);
  c->straight = fmin(c->straight, hypot(fmax(dx, 0), fmax(dy, 0)));
  c->square = fmin(c->square, fmax(dx, dy));
}

static double line_or_beyond(const sb_grid_lines *lines, int i) {
  return i < 0 ? -INFINITY : i < lines->count ? lines->at[i] : INFINITY;
}

static clearance clearance_of(const sb_block_grid *grid, const sb_hole *hole,
                              const sb_solid_box *box) {
  const sb_grid_lines *lines = grid->lines;
  clearance c = {INFINITY, INFINITY};
  for (int i = 0; i <= lines[0].count; i++)
    for (int j = 0; j <= lines[1].count; j++) {
      const sb_solid_box cell = {
          {line_or_beyond(&lines[0], i - 1), line_or_beyond(&lines[1], j - 1)},
          {line_or_beyond(&lines[0], i), line_or_beyond(&lines[1], j)}};
      if (is_obstacle(grid, hole, (cell.low[0] + cell.high[0]) / 2,
                      (cell.low[1] + cell.high[1]) / 2))
        approach(box, &cell, &c);
    }
  return c;
}

static sb_solid_box square_around(const sb_hole *hole, double reach) {
  const double *c = hole->centre;
  return (sb_solid_box){{c[0] - reach, c[1] - reach}, {c[0] + reach, c[1] + reach}};
}

/* Two holes share the distance between them by their radii. */
static sb_status leave_room_for(const sb_hole *hole, const sb_hole *other, double *reach) {
  const double dx = fabs(hole->centre[0] - other->centre[0]);
  const double dy = fabs(hole->centre[1] - other->centre[1]);
  const double radii = hole->radius + other->radius;
  if (hypot(dx, dy) <= radii)
    return SB_FAIL(SB_BAD_INPUT, "it overlaps or touches the hole %.40s", other->name);
  if (fmax(dx, dy) < least_room * radii)
    return SB_FAIL(SB_BAD_INPUT,
                   "it is too near the hole %.40s: each needs a square of its own round it, so "
                   "their centres must be %.6g apart in x or in y",
                   other->name, least_room * radii);
  *reach = fmin(*reach, fmax(dx, dy) * hole->radius / radii);
  return SB_OK;
}

/* The largest square round the hole. */
static sb_status find_block(const sb_block_grid *grid, const sb_hole *hole, sb_solid_box *block) {
  const sb_solids *solids = grid->solids;
  const sb_solid_box centre = square_around(hole, 0);
  const clearance c = clearance_of(grid, hole, &centre);
  if (!is_obstacle(grid, hole, INFINITY, INFINITY))
    return SB_FAIL(SB_BAD_INPUT, "its centre (%g, %g) is in no box", hole->centre[0],
                   hole->centre[1]);
  if (c.straight <= hole->radius)
    return SB_FAIL(SB_BAD_INPUT,
                   "it reaches a wall, which is %.6g from its centre, while its radius is %g",
                   c.straight, hole->radius);
  if (c.square < least_room * hole->radius)
    return SB_FAIL(SB_BAD_INPUT,
                   "it needs a square of fluid round it that reaches %.6g from its centre, and a "
                   "wall or a corner leaves only %.6g",
                   least_room * hole->radius, c.square);
  double reach = c.square;
  for (const sb_hole *other = solids->holes; other < solids->holes + solids->hole_count; other++)
    if (other != hole)
      SB_TRY(leave_room_for(hole, other, &reach));
  *block = square_around(hole, reach);
  return SB_OK;
}

static bool may_take(const sb_block_grid *grid, int hole, const sb_solid_box *block) {
  const double near = same_line * size_of(grid->solids);
  clearance c = clearance_of(grid, &grid->solids->holes[hole], block);
  for (int other = 0; other < grid->solids->hole_count; other++)
    if (other != hole)
      approach(block, &grid->blocks[other], &c);
  return c.square >= -near;
}

/* A new line beside an old one would leave thin patches between them, so an edge takes the nearest
 * old one that it can. */
static void snap_edge(sb_block_grid *grid, int number, int side) {
  const sb_hole *hole = &grid->solids->holes[number];
  const int d = side / 2;
  const double outwards = side % 2 ? 1 : -1;
  sb_solid_box block = grid->blocks[number];
  double *edge = side % 2 ? &block.high[d] : &block.low[d];
  const double reach = outwards * (*edge - hole->centre[d]);
  double chosen = *edge;
  double least_move = snap * reach;
  for (int i = 0; i < grid->lines[d].count; i++) {
    *edge = grid->lines[d].at[i];
    const double distance = outwards * (*edge - hole->centre[d]);
    if (fabs(distance - reach) < least_move && distance > (reach + hole->radius) / 2 &&
        may_take(grid, number, &block)) {
      chosen = *edge;
      least_move = fabs(distance - reach);
    }
  }
  *edge = add_line(grid, d, chosen);
  grid->blocks[number] = block;
}

sb_status sb_block_grid_create(const sb_solids *solids, sb_block_grid *grid, int *culprit) {
  *grid = (sb_block_grid){solids};
  for (int i = 0; i < solids->box_count; i++)
    for (int d = 0; d < SB_MAX_DIM; d++) {
      (void)add_line(grid, d, d < solids->dim ? solids->boxes[i].low[d] : 0);
      (void)add_line(grid, d, d < solids->dim ? solids->boxes[i].high[d] : size_of(solids));
    }
  for (*culprit = 0; *culprit < solids->hole_count; ++*culprit)
    SB_TRY(find_block(grid, &solids->holes[*culprit], &grid->blocks[*culprit]));
  for (int hole = 0; hole < solids->hole_count; hole++)
    for (int side = 0; side < 4; side++)
      snap_edge(grid, hole, side);
  return SB_OK;
}
