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
  double (*side)[SB_WALL_VALUES]; /* SB_MAX_SIDES for each patch */
  double total[SB_WALL_VALUES];
  bool jumps, exhausted;
} survey;

static sb_status integrate_sides(sb_arena *arena, const sb_problem *problem, double density,
                                 bool sizes, survey *s) {
  static const double node = 0.5;
  const int count = problem->domain.count * SB_MAX_SIDES;
  bool jumps = false;
  bool exhausted = false;
  *s = (survey){0};
  SB_ALLOC(arena, s->side, count);
#pragma omp parallel for schedule(dynamic) reduction(|| : jumps, exhausted)
  for (int i = 0; i < count; i++) {
    sb_side_piece piece = {.problem = problem,
                           .shape = &problem->domain.shapes[i / SB_MAX_SIDES],
                           .side = i % SB_MAX_SIDES,
                           .extent = {{0, 1, 1, &node}, {0, 1, 1, &node}},
                           .density = density,
                           .sizes = sizes};
    if (sb_wall_moves(&piece.shape->sides[piece.side]))
      sb_side_integrate(&piece, s->side[i]);
    jumps = jumps || piece.jumps;
    exhausted = exhausted || piece.exhausted;
  }
  for (int i = 0; i < count; i++)
    for (int v = 0; v < SB_WALL_VALUES; v++)
      s->total[v] += s->side[i][v];
  s->jumps = jumps;
  s->exhausted = exhausted;
  return SB_OK;
}

/* Samples at other places must give the same fluxes. */
static sb_status check_resolved(sb_arena *arena, const sb_problem *problem, const survey *first,
                                double slack) {
  survey again = *first;
  if (!first->exhausted)
    SB_TRY(integrate_sides(arena, problem, 1.37, false, &again));
  for (int i = 0; i < problem->domain.count * SB_MAX_SIDES; i++)
    if (again.exhausted || !(fabs(again.side[i][SB_FLUX] - first->side[i][SB_FLUX]) <=
                             SB_FLUX_ACCURACY * problem->gross_flux + slack))
      return SB_FAIL(SB_BAD_INPUT,
                     "the wall velocity cannot be resolved: it is singular, or has features "
                     "narrower than %.1g of a side",
                     sb_side_resolution(problem->domain.dim));
  return SB_OK;
}

static sb_status refuse_net_flux(const sb_problem *problem, int piece, double net) {
  const sb_domain *domain = &problem->domain;
  char list[SB_MESSAGE_SIZE / 3] = "";
  for (int p = 0; p < domain->count; p++)
    for (int side = 0; side < 2 * domain->dim && domain->shapes[p].piece == piece; side++) {
      const double flux = domain->shapes[p].sides[side].flux;
      const bool any = fabs(flux) > rounding_share * problem->gross_flux;
      if (any || domain->count == 1)
        (void)snprintf(list + strlen(list), sizeof list - strlen(list), "%s%.6g%s%s",
                       *list ? ", " : "", any ? flux : 0, domain->count > 1 ? " on " : "",
                       domain->count > 1 ? sb_name_face(domain, (sb_face){p, side}).text : "");
    }
  return SB_FAIL(SB_BAD_INPUT,
                 "the wall velocity has a net flux of %.6g out of the domain (by side: %s); an "
                 "incompressible flow needs 0, or a side of type outflow. An opening narrower than "
                 "%.1g of a side can be missed",
                 net, list, sb_side_resolution(domain->dim));
}

static sb_status check_balance(sb_arena *arena, sb_problem *problem, const survey *s,
                               const survey *sizes, int piece) {
  const double slack = rounding_share * sizes->total[1];
  double net = 0;
  double gross = 0;
  for (int i = 0; i < problem->domain.count * SB_MAX_SIDES; i++)
    if (problem->domain.shapes[i / SB_MAX_SIDES].piece == piece) {
      net += s->side[i][SB_FLUX];
      gross += fmax(fabs(s->side[i][SB_FLUX]), sizes->side[i][0]);
    }
  const double share = fmax(fabs(net) - slack, 0) / fmax(gross, slack);
  /* The edge of an opening is often typed with a few digits. */
  if (share > (s->jumps ? SB_FLUX_ACCURACY : smooth_share)) {
    SB_TRY(check_resolved(arena, problem, s, slack));
    return refuse_net_flux(problem, piece, net);
  }
  if (share > jumping_share)
    sb_warn(
        &problem->warnings,
        "the wall velocity has a net flux of %.3g; inflow and outflow are scaled by %.2g%% to meet",
        net, 100 * share);
  return SB_OK;
}

sb_status sb_survey_flux(sb_arena *arena, sb_problem *problem, sb_shape *shapes) {
  const sb_domain *domain = &problem->domain;
  survey sizes;
  double area = 0;
  double by_sides = 0;
  SB_TRY(integrate_sides(arena, problem, 1, true, &sizes));
  const double slack = rounding_share * sizes.total[1];
  for (int p = 0; p < domain->count; p++)
    area += sb_side_area_scale(&shapes[p].map) / domain->count;
  problem->wall_speed = sizes.total[1] > 0 ? sizes.total[1] / area : 1;
  survey s = sizes;
  if (isfinite(sizes.total[1]))
    SB_TRY(integrate_sides(arena, problem, 1, false, &s));
  if (!isfinite(s.total[0] + s.total[1] + s.total[2] + s.total[SB_FLUX]))
    return SB_FAIL(SB_BAD_INPUT, "the wall velocity is not finite everywhere on the boundary");
  for (int i = 0; i < domain->count * SB_MAX_SIDES; i++)
    by_sides += fabs(shapes[i / SB_MAX_SIDES].sides[i % SB_MAX_SIDES].flux = s.side[i][SB_FLUX]);
  problem->gross_flux = fmax(sizes.total[0], by_sides);
  problem->flows_through_walls = problem->gross_flux > slack;
  if (s.jumps || s.exhausted)
    SB_TRY(check_resolved(arena, problem, &s, slack));
  for (int piece = 0; piece < domain->pieces; piece++)
    if (sb_piece_is_closed(domain, piece))
      SB_TRY(check_balance(arena, problem, &s, &sizes, piece));
  if (sizes.total[1] == 0)
    sb_warn(&problem->warnings,
            "the wall velocity is 0 at every sample; an opening narrower than %.1g of a side can "
            "be missed",
            sb_side_resolution(domain->dim));
  return SB_OK;
}
