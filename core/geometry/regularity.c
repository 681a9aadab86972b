#include "core/geometry/regularity.h"

#include <math.h>

enum { SAMPLE_BUDGET = 1500000, DESCENTS = 16, DESCENT_TRIALS = 300 };

/* Beside the mean determinant, less than this is zero. */
static const double vanishing = 1e-9;
static const double smallest_volume = 1e-60;

typedef struct {
  double xi[SB_MAX_DIM], value;
} sample;

typedef struct {
  const sb_map *map;
  int per_span;
  sb_index count[SB_MAX_DIM];
  double mean;
  sample lowest[DESCENTS];        /* each of its own part of the samples */
  double on_side[2 * SB_MAX_DIM]; /* the largest size there */
} sampled_map;

static double coordinate(const sampled_map *s, int d, sb_index i) {
  const sb_breaks *breaks = &s->map->breaks[d];
  const sb_index span = SB_MIN(i / s->per_span, breaks->count);
  const double from = span > 0 ? breaks->at[span - 1].xi : 0;
  const double to = span < breaks->count ? breaks->at[span].xi : 1;
  return i == s->count[d] - 1 && i > 0
             ? 1
             : from + (to - from) * (i - span * s->per_span) / s->per_span;
}

static double determinant(const sb_map *map, const double xi[SB_MAX_DIM]) {
  sb_map_point point;
  sb_map_evaluate(map, xi, &point);
  return point.determinant;
}

static sample sample_at(const sampled_map *s, sb_index number) {
  sample at = {{0}, 0};
  for (int d = 0; d < s->map->dim; number /= s->count[d++])
    at.xi[d] = coordinate(s, d, number % s->count[d]);
  at.value = determinant(s->map, at.xi);
  return at;
}

static void take_samples(sampled_map *s) {
  const sb_index total = s->count[0] * s->count[1] * s->count[2];
  const sb_index thinning = total / 1000 * 2 + 1;
  const sb_index used = (total + thinning - 1) / thinning;
  for (sb_index number = 0; number < total; number += thinning)
    s->mean += sample_at(s, number).value / used;
  for (int i = 0; i < DESCENTS; i++)
    s->lowest[i] = (sample){.value = INFINITY};
  for (sb_index number = 0; number < total; number++) {
    sample at = sample_at(s, number);
    sample *lowest = &s->lowest[(int64_t)number * DESCENTS / total];
    at.value /= s->mean;
    if (!(at.value >= lowest->value) && !isnan(lowest->value))
      *lowest = at;
    for (int side = 0; side < 2 * SB_MAX_DIM; side++)
      if (at.xi[side / 2] == side % 2)
        s->on_side[side] = fmax(s->on_side[side], fabs(at.value));
  }
}

/* Compass search. */
static void descend(const sampled_map *s, sample *at) {
  double step = 1.0 / SB_MAX(s->count[0], SB_MAX(s->count[1], s->count[2]));
  for (int trial = 0; trial < DESCENT_TRIALS && step > 1e-7; trial++) {
    const double before = at->value;
    for (int move = 0; move < 2 * s->map->dim; move++) {
      sample next = *at;
      next.xi[move / 2] = fmin(fmax(next.xi[move / 2] + (move % 2 ? step : -step), 0), 1);
      next.value = determinant(s->map, next.xi) / s->mean;
      *at = next.value < at->value ? next : *at;
    }
    step /= at->value < before ? 1 : 2;
  }
}

static sb_status judge(const sb_map *map, const sample *at) {
  const double near_wall = 1e-3;
  bool inside = true;
  for (int d = 0; d < map->dim; d++)
    inside = inside && at->xi[d] > near_wall && at->xi[d] < 1 - near_wall;
  if (at->value > (inside ? vanishing : -vanishing))
    return SB_OK;
  const char *fault =
      at->value < -vanishing ? "is folded: det DF changes sign" : "is singular: det DF vanishes";
  return map->dim == 2 ? SB_FAIL(SB_BAD_INPUT, "the map %s near the parameters (%.3g, %.3g)", fault,
                                 at->xi[0], at->xi[1])
                       : SB_FAIL(SB_BAD_INPUT, "the map %s near the parameters (%.3g, %.3g, %.3g)",
                                 fault, at->xi[0], at->xi[1], at->xi[2]);
}

sb_status sb_map_check_regular(const sb_map *map, int degree) {
  sampled_map s = {map, .count = {1, 1, 1}};
  double cells = 1;
  for (int d = 0; d < map->dim; d++)
    cells *= map->breaks[d].count + 1;
  s.per_span =
      (int)fmax(fmin(pow(SAMPLE_BUDGET / cells / degree, 1.0 / map->dim), 4 * degree + 4), 2);
  for (int d = 0; d < map->dim; d++)
    s.count[d] = s.per_span * (map->breaks[d].count + 1) + 1;
  take_samples(&s);
  if (!(fabs(s.mean) > smallest_volume && fabs(s.mean) < 1 / smallest_volume))
    return SB_FAIL(SB_BAD_INPUT, "the map is folded or degenerate: the mean of det DF is %g",
                   s.mean);
  for (int side = 0; side < 2 * map->dim; side++)
    if (s.on_side[side] < vanishing)
      return SB_FAIL(SB_BAD_INPUT, "side %d (%c = %d) is collapsed: det DF vanishes all along it",
                     side + 1, "uvw"[side / 2], side % 2);
  for (int i = 0; i < DESCENTS; i++) {
    if (isinf(s.lowest[i].value) && s.lowest[i].value > 0)
      continue;
    descend(&s, &s.lowest[i]);
    SB_TRY(judge(map, &s.lowest[i]));
  }
  return SB_OK;
}
