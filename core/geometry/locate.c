#include "core/geometry/locate.h"

#include <math.h>

enum { MOST_CELLS = 16 }; /* in each direction */
/* Of a cell's size: a point that a user computes on the boundary may lie this far outside. */
static const double rounding = 1e-9;

/* A ball round a cell of a patch's parameters. Newton's method starts from its middle. */
typedef struct {
  int patch;
  double xi[SB_MAX_DIM], x[SB_MAX_DIM], radius;
} cell;

struct sb_locator {
  const sb_domain *domain;
  size_t count;
  cell *cells;
};

static int cells_along(const sb_map *map, int d) {
  return d >= map->dim || sb_map_is_affine(map)
             ? 1
             : SB_MIN(4 * (map->breaks[d].count + 1), MOST_CELLS);
}

static cell cell_at(const sb_map *map, int number) {
  cell c = {0};
  sb_map_point point;
  for (int d = 0; d < SB_MAX_DIM; number /= cells_along(map, d++))
    c.xi[d] = d < map->dim ? (number % cells_along(map, d) + 0.5) / cells_along(map, d) : 0;
  sb_map_evaluate(map, c.xi, &point);
  for (int d = 0; d < SB_MAX_DIM; d++)
    c.x[d] = point.x[d];
  for (unsigned corner = 0; corner < (map->dim == 2 ? 4U : 8U); corner++) {
    double xi[SB_MAX_DIM] = {0};
    for (int d = 0; d < SB_MIN(map->dim, SB_MAX_DIM); d++)
      xi[d] = c.xi[d] + (corner >> (unsigned)d & 1U ? 0.5 : -0.5) / cells_along(map, d);
    sb_map_evaluate(map, xi, &point);
    c.radius = fmax(c.radius, 1.5 * sb_distance(c.x, point.x));
  }
  return c;
}

static int cell_count(const sb_map *map) {
  return cells_along(map, 0) * cells_along(map, 1) * cells_along(map, 2);
}

sb_status sb_locator_create(sb_arena *arena, const sb_domain *domain, sb_locator **locator) {
  sb_locator *l = NULL;
  SB_ALLOC(arena, l, 1);
  l->domain = domain;
  for (int p = 0; p < domain->count; p++)
    l->count += (size_t)cell_count(&domain->shapes[p].map);
  SB_ALLOC(arena, l->cells, l->count);
  cell *next = l->cells;
  for (int p = 0; p < domain->count; p++)
    for (int number = 0; number < cell_count(&domain->shapes[p].map); number++) {
      *next = cell_at(&domain->shapes[p].map, number);
      next++->patch = p;
    }
  *locator = l;
  return SB_OK;
}

int sb_locate(const sb_locator *locator, const double x[SB_MAX_DIM], double xi[SB_MAX_DIM]) {
  for (const cell *c = locator->cells; c < locator->cells + locator->count; c++) {
    const sb_map *map = &locator->domain->shapes[c->patch].map;
    sb_map_point point;
    if (!(sb_distance(x, c->x) <= c->radius))
      continue;
    for (int d = 0; d < SB_MAX_DIM; d++)
      xi[d] = c->xi[d];
    (void)sb_map_invert_from(map, x, xi);
    sb_map_evaluate(map, xi, &point);
    if (sb_distance(x, point.x) <= rounding * c->radius)
      return c->patch;
  }
  return -1;
}
