#include "core/problems/flux.h"

#include "core/problems/side_quadrature.h"

#include <stdio.h>
#include <string.h>

/* Of the gross flux: the net flux that passes in silence, for smooth data and for data that jump.
 */
static const double smooth_share = 1e-7;
static const double jumping_share = 2e-5;
static const double rounding_share = 1e-13; /* of ∫ |g| */

typedef struct {
  double side[2 * SB_MAX_DIM][SB_WALL_VALUES];
  double total[SB_WALL_VALUES];
  bool jumps, exhausted;
} survey;

static survey integrate_sides(const sb_problem *problem, double density, bool sizes) {
  static const double node = 0.5;
  const int sides = 2 * problem->map.dim;
  sb_side_piece pieces[2 * SB_MAX_DIM];
  survey s = {0};
  SB_ASSUME(sides <= 2 * SB_MAX_DIM);
#pragma omp parallel for schedule(dynamic)
  for (int side = 0; side < sides; side++) {
    pieces[side] =
        (sb_side_piece){problem, side, {{0, 1, 1, &node}, {0, 1, 1, &node}}, density, sizes};
    sb_side_integrate(&pieces[side], s.side[side]);
  }
  for (int side = 0; side < sides; side++) {
    for (int v = 0; v < SB_WALL_VALUES; v++)
      s.total[v] += s.side[side][v];
    s.jumps = s.jumps || pieces[side].jumps;
    s.exhausted = s.exhausted || pieces[side].exhausted;
  }
  return s;
}

/* Samples at other places must give the same fluxes. */
static sb_status check_resolved(const sb_problem *problem, const survey *first, double slack) {
  const survey again = first->exhausted ? *first : integrate_sides(problem, 1.37, false);
  for (int side = 0; side < 2 * problem->map.dim; side++)
    if (again.exhausted || !(fabs(again.side[side][SB_OUTFLOW] - problem->side_flux[side]) <=
                             SB_FLUX_ACCURACY * problem->gross_flux + slack))
      return SB_FAIL(SB_BAD_INPUT,
                     "the wall velocity cannot be resolved: it is singular, or has features "
                     "narrower than %.1g of a side",
                     sb_side_resolution(problem->map.dim));
  return SB_OK;
}

static sb_status refuse_net_flux(const sb_problem *problem, double net) {
  char list[2 * SB_MAX_DIM * 20] = "";
  for (int side = 0; side < 2 * problem->map.dim; side++) {
    const double flux = problem->side_flux[side];
    (void)snprintf(list + strlen(list), sizeof list - strlen(list), "%s%.6g", side ? ", " : "",
                   fabs(flux) > rounding_share * problem->gross_flux ? flux : 0);
  }
  return SB_FAIL(
      SB_BAD_INPUT,
      "the wall velocity has a net flux of %.6g out of the domain (by side: %s); an "
      "incompressible flow needs 0. An opening narrower than %.1g of a side can be missed",
      net, list, sb_side_resolution(problem->map.dim));
}

sb_status sb_survey_flux(sb_problem *problem) {
  const survey sizes = integrate_sides(problem, 1, true);
  const double slack = rounding_share * sizes.total[1];
  problem->wall_speed = sizes.total[1] > 0 ? sizes.total[1] / sb_side_area_scale(&problem->map) : 1;
  const survey s = isfinite(sizes.total[1]) ? integrate_sides(problem, 1, false) : sizes;
  if (!isfinite(s.total[0] + s.total[1] + s.total[2] + s.total[SB_OUTFLOW]))
    return SB_FAIL(SB_BAD_INPUT, "the wall velocity is not finite everywhere on the boundary");
  double by_sides = 0;
  for (int side = 0; side < 2 * problem->map.dim; side++)
    by_sides += fabs(problem->side_flux[side] = s.side[side][SB_OUTFLOW]);
  problem->gross_flux = fmax(sizes.total[0], by_sides);
  problem->flows_through_walls = problem->gross_flux > slack;
  const double net = s.total[SB_OUTFLOW];
  const double share = fmax(fabs(net) - slack, 0) / fmax(problem->gross_flux, slack);
  if (s.jumps || s.exhausted || share > smooth_share)
    SB_TRY(check_resolved(problem, &s, slack));
  /* The edge of an opening is often typed with a few digits. */
  if (share > (s.jumps ? SB_FLUX_ACCURACY : smooth_share))
    return refuse_net_flux(problem, net);
  if (share > jumping_share)
    sb_warn(
        &problem->warnings,
        "the wall velocity has a net flux of %.3g; inflow and outflow are scaled by %.2g%% to meet",
        net, 100 * share);
  if (sizes.total[1] == 0)
    sb_warn(&problem->warnings,
            "the wall velocity is 0 at every sample; an opening narrower than %.1g of a side can "
            "be missed",
            sb_side_resolution(problem->map.dim));
  return SB_OK;
}
