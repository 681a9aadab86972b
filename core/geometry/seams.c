#include "core/geometry/seams.h"

#include <math.h>

enum { PLANE_SAMPLES = 64, SOLID_SAMPLES = 12 }; /* of a side, in each direction */
/* Of the domain's size. Files often give their points to seven places. */
static const double gap = 1e-6;

typedef struct {
  int side;
  double xi[SB_MAX_DIM], x[SB_MAX_DIM], outward[SB_MAX_DIM];
} sample;

static sample sample_side(const sb_map *map, int side, int per_direction, int number) {
  sample s = {.side = side};
  sb_map_point point;
  for (int d = 0; d < map->dim; d++) {
    s.xi[d] = d == side / 2 ? side % 2 : (number % per_direction + 0.5) / per_direction;
    number /= d == side / 2 ? 1 : per_direction;
  }
  sb_map_evaluate(map, s.xi, &point);
  const double *across = point.inverse[side / 2];
  for (int i = 0; i < SB_MAX_DIM; i++) {
    s.x[i] = point.x[i];
    s.outward[i] = (side % 2 ? 1 : -1) * across[i] / hypot(hypot(across[0], across[1]), across[2]);
  }
  return s;
}

static double squared_distance(const sample *a, const sample *b) {
  double sum = 0;
  for (int i = 0; i < SB_MAX_DIM; i++)
    sum += (a->x[i] - b->x[i]) * (a->x[i] - b->x[i]);
  return sum;
}

/* The nearest sample that faces the other way, or NULL. */
static const sample *facing(const sample *s, const sample *all, int count) {
  const sample *nearest = NULL;
  for (const sample *t = all; t < all + count; t++)
    if (s->outward[0] * t->outward[0] + s->outward[1] * t->outward[1] +
                s->outward[2] * t->outward[2] <
            -0.5 &&
        (!nearest || squared_distance(s, t) < squared_distance(s, nearest)))
      nearest = t;
  return nearest;
}

sb_status sb_map_find_seams(sb_arena *arena, const sb_map *map, int partner[2 * SB_MAX_DIM]) {
  const int per_direction = map->dim == 2 ? PLANE_SAMPLES : SOLID_SAMPLES;
  const int per_side = map->dim == 2 ? per_direction : per_direction * per_direction;
  const int count = 2 * map->dim * per_side;
  sample *samples = NULL;
  double size = 0;
  SB_ALLOC(arena, samples, count);
  for (int i = 0; i < count; i++) {
    samples[i] = sample_side(map, i / per_side, per_direction, i % per_side);
    size = fmax(size, sqrt(squared_distance(&samples[i], samples)));
  }
  for (int side = 0; side < 2 * SB_MAX_DIM; side++)
    partner[side] = -1;
  for (const sample *s = samples; s < samples + count && !sb_map_is_affine(map); s++) {
    const sample *other = facing(s, samples, count);
    if (!other)
      continue;
    sample probe = *other;
    for (int i = 0; i < SB_MAX_DIM; i++)
      probe.x[i] = s->x[i] + gap * size * s->outward[i];
    if (sb_map_invert_from(map, probe.x, probe.xi))
      partner[s->side] = other->side;
  }
  return SB_OK;
}
