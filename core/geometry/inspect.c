#include "core/geometry/inspect.h"

#include "core/geometry/regularity.h"

#include <math.h>

/* Files often give knots to seven places, and a smooth map then has jumps of about that size. */
static const double jump_tolerance = 2e-5;
static const double affine_tolerance = 1e-14;

/* The control points as (outer, count, inner) around direction d, with inner fastest. */
static void lines_along(const sb_nurbs *nurbs, int d, sb_index *inner, sb_index *outer) {
  *inner = *outer = 1;
  for (int j = 0; j < nurbs->dim; j++) {
    *inner *= j < d ? nurbs->basis[j].count : 1;
    *outer *= j > d ? nurbs->basis[j].count : 1;
  }
}

typedef struct {
  sb_index first;
  double values[SB_MAX_ORDER][SB_MAX_ORDER];
} one_side;

/* Whether derivative r of some homogeneous coordinate differs between the two sides. */
static bool jumps(const sb_nurbs *nurbs, int d, const one_side sides[2], int r) {
  const sb_bspline *basis = &nurbs->basis[d];
  sb_index inner = 0;
  sb_index outer = 0;
  double jump[2] = {0};
  double size[2] = {0}; /* of the coordinates, and of the weights */
  lines_along(nurbs, d, &inner, &outer);
  for (sb_index line = 0; line < inner * outer; line++)
    for (int i = 0; i <= SB_MAX_DIM; i++) {
      const double(*points)[SB_MAX_DIM + 1] =
          nurbs->control + (size_t)(line / inner) * inner * basis->count + line % inner;
      const double origin = points[(size_t)sides[0].first * inner][i];
      const int kind = i == SB_NURBS_WEIGHT;
      double difference = 0;
      double magnitude = 0;
      for (int term = 0; term < 2 * (basis->degree + 1); term++) {
        const one_side *side = &sides[term % 2];
        const double weight = side->values[r][term / 2];
        const double part = weight * (points[(size_t)(side->first + term / 2) * inner][i] - origin);
        difference += term % 2 ? part : -part;
        magnitude += fabs(part) + 1e-8 * fabs(weight * origin);
      }
      jump[kind] = fmax(jump[kind], fabs(difference));
      size[kind] = fmax(size[kind], magnitude);
    }
  return jump[0] > jump_tolerance * size[0] || jump[1] > jump_tolerance * size[1];
}

/* A knot that refinement inserted breaks nothing, whatever its multiplicity. */
static int smoothness_at(const sb_nurbs *nurbs, int d, double xi) {
  const sb_bspline *basis = &nurbs->basis[d];
  one_side sides[2] = {{sb_bspline_first(basis, nextafter(xi, 0))}, {sb_bspline_first(basis, xi)}};
  for (int s = 0; s < 2; s++)
    sb_bspline_evaluate(basis, sides[s].first, xi, basis->degree, sides[s].values);
  for (int r = 1; r <= basis->degree; r++)
    if (jumps(nurbs, d, sides, r))
      return r - 1;
  return SB_MAX_DEGREE;
}

/* Arcs that meet smoothly have homogeneous coordinates that do not, so DF itself is compared. */
static bool jacobian_jumps(const sb_nurbs *nurbs, const sb_map *map, int d, double at) {
  const int across[2] = {(d + 1) % map->dim, (d + 2) % map->dim};
  const int counts[2] = {4 * nurbs->basis[across[0]].count,
                         map->dim == 3 ? 4 * nurbs->basis[across[1]].count : 1};
  double jump = 0;
  double size = 0;

  for (int sample = 0; sample < counts[0] * counts[1]; sample++) {
    const int index[2] = {sample % counts[0], sample / counts[0]};
    double xi[SB_MAX_DIM] = {0};
    sb_map_point sides[2];
    for (int j = 0; j < (map->dim == 3 ? 2 : 1); j++)
      xi[across[j]] = (index[j] + 0.5) / counts[j];
    for (int s = 0; s < 2; s++) {
      xi[d] = s ? at : nextafter(at, 0);
      sb_map_evaluate(map, xi, &sides[s]);
    }
    for (int i = 0; i < map->dim; i++) {
      jump = fmax(jump, fabs(sides[1].jacobian[i][d] - sides[0].jacobian[i][d]));
      size = fmax(size, fabs(sides[0].jacobian[i][d]));
    }
  }
  return jump > jump_tolerance * size;
}

static sb_status find_breaks(sb_arena *arena, const sb_nurbs *nurbs, int d, sb_map *map) {
  const sb_bspline *basis = &nurbs->basis[d];
  sb_break *breaks = NULL;
  SB_ALLOC(arena, breaks, basis->count);
  map->breaks[d].at = breaks;
  for (sb_index i = basis->degree + 1; i < basis->count; i++) {
    const double xi = basis->knots[i];
    if (xi == basis->knots[i - 1])
      continue;
    const int smoothness = smoothness_at(nurbs, d, xi);
    const bool kink = smoothness == 0 && jacobian_jumps(nurbs, map, d, xi);
    breaks[map->breaks[d].count++] = (sb_break){xi, kink ? 0 : SB_MAX(smoothness, 1)};
  }
  return SB_OK;
}

/* With equal weights, the map is affine if its control points are its values at the Greville
 * points. */
static bool is_affine(const sb_nurbs *nurbs, const sb_map *map) {
  sb_index inner = 0;
  sb_index outer = 0;
  sb_map_point origin;
  sb_map_evaluate(map, (const double[SB_MAX_DIM]){0}, &origin);
  lines_along(nurbs, 0, &inner, &outer);
  for (sb_index point = 0; point < outer * nurbs->basis[0].count; point++) {
    const double *control = nurbs->control[point];
    double xi[SB_MAX_DIM] = {0};
    sb_index rest = point;
    for (int d = 0; d < nurbs->dim; rest /= nurbs->basis[d++].count)
      xi[d] = sb_bspline_greville(&nurbs->basis[d], rest % nurbs->basis[d].count);
    for (int i = 0; i < nurbs->dim; i++) {
      const double *slope = origin.jacobian[i];
      const double miss = control[i] / control[SB_NURBS_WEIGHT] - origin.x[i] - slope[0] * xi[0] -
                          slope[1] * xi[1] - slope[2] * xi[2];
      if (control[SB_NURBS_WEIGHT] != nurbs->control[0][SB_NURBS_WEIGHT] ||
          fabs(miss) > affine_tolerance * (fabs(slope[0]) + fabs(slope[1]) + fabs(slope[2])))
        return false;
    }
  }
  return true;
}

sb_status sb_nurbs_map(sb_arena *arena, const sb_nurbs *nurbs, sb_map *map) {
  *map = (sb_map){nurbs->dim, sb_nurbs_evaluate, nurbs, sb_nurbs_evaluate_lanes, sb_nurbs_trace};
  int degree = 1;
  for (int d = 0; d < nurbs->dim; d++) {
    SB_TRY(find_breaks(arena, nurbs, d, map));
    degree = SB_MAX(degree, nurbs->basis[d].degree);
  }
  SB_TRY(sb_map_check_regular(map, degree));
  map->affine = is_affine(nurbs, map);
  return SB_OK;
}
