#include "core/problems/flux.h"

#include "core/splines/gauss.h"

enum { POINTS = 4, GRIDS = 3 };

static const double net_share = 1e-7;
static const double rounding_share = 1e-13;

typedef struct {
  double net, gross, speed; /* the integrals of g·n, |g·n| and |g| */
} flux;

/* Gauss points on `cells` equal parts of each of the map's spans. */
static void locate(const sb_breaks *breaks, sb_index cells, sb_index i,
                   const double rule[2][POINTS], double *xi, double *weight) {
  const sb_index span = i / POINTS / cells;
  const sb_index cell = i / POINTS % cells;
  const double from = span > 0 ? breaks->at[span - 1].xi : 0;
  const double width = ((span < breaks->count ? breaks->at[span].xi : 1) - from) / cells;
  *xi = from + width * (cell + rule[0][i % POINTS]);
  *weight *= width * rule[1][i % POINTS];
}

static void add_side(const sb_problem *problem, int side, sb_index resolution, flux *sum) {
  const sb_map *map = &problem->map;
  double rule[2][POINTS];
  sb_index cells[SB_MAX_DIM];
  sb_index count[SB_MAX_DIM];
  sb_gauss_rule(POINTS, rule[0], rule[1]);
  for (int d = 0; d < SB_MAX_DIM; d++) {
    cells[d] = resolution / (map->breaks[d].count + 1) + 1;
    count[d] = d < map->dim && d != side / 2 ? POINTS * cells[d] * (map->breaks[d].count + 1) : 1;
  }
  for (sb_index number = 0; number < count[0] * count[1] * count[2]; number++) {
    double xi[SB_MAX_DIM] = {0};
    double g[SB_MAX_DIM] = {0};
    double weight = 1;
    sb_map_point point;
    xi[side / 2] = side % 2;
    for (sb_index d = 0, rest = number; d < SB_MAX_DIM; rest /= count[d++])
      if (count[d] > 1)
        locate(&map->breaks[d], cells[d], rest % count[d], (const double(*)[POINTS])rule, &xi[d],
               &weight);
    sb_map_evaluate(map, xi, &point);
    problem->wall_velocity(problem, side, point.x, g);
    const double *across = point.inverse[side / 2];
    weight *= fabs(point.determinant);
    const double through =
        (side % 2 ? weight : -weight) * (g[0] * across[0] + g[1] * across[1] + g[2] * across[2]);
    sum->net += through;
    sum->gross += fabs(through);
    sum->speed +=
        weight * hypot(hypot(g[0], g[1]), g[2]) * hypot(hypot(across[0], across[1]), across[2]);
  }
}

sb_status sb_check_flux(const sb_problem *problem, bool *flows_through_walls) {
  /* No two grids share a cell boundary, so they disagree wherever the data jump. */
  static const sb_index resolutions[2][GRIDS] = {{1020, 2038, 4092}, {22, 30, 42}};
  flux sums[GRIDS] = {{0}};
  for (int grid = 0; grid < GRIDS; grid++)
    for (int side = 0; side < 2 * problem->map.dim; side++)
      add_side(problem, side, resolutions[problem->map.dim - 2][grid], &sums[grid]);
  const flux *best = &sums[GRIDS - 1];
  const double error = 2 * fmax(fabs(best->net - sums[0].net), fabs(best->net - sums[1].net));
  *flows_through_walls = best->gross > rounding_share * best->speed;
  if (!isfinite(best->net + error))
    return SB_FAIL(SB_BAD_INPUT, "the wall velocity is not finite everywhere on the boundary");
  if (fabs(best->net) > error + net_share * best->gross + rounding_share * best->speed)
    return SB_FAIL(SB_BAD_INPUT,
                   "the wall velocity has a net flux of %.6g out of the domain (%.6g out, %.6g "
                   "in); an incompressible flow needs 0",
                   best->net, (best->gross + best->net) / 2, (best->gross - best->net) / 2);
  return SB_OK;
}
