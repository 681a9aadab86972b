#include "core/geometry/matching.h"

#include <math.h>
#include <stdio.h>

enum { PLANE_SAMPLES = 2000, SOLID_SAMPLES = 60 }; /* at most, in each direction of a side */
static const double middle[SB_MAX_DIM - 1] = {0.5, 0.5};

double sb_shape_size(const sb_shape *shape) {
  const sb_map *map = &shape->map;
  const sb_side_point corner = sb_point_on_side(map, 0, (const double[SB_MAX_DIM - 1]){0});
  double size = 0;
  for (int side = 0; side < 2 * map->dim; side++)
    size = fmax(size, sb_distance(corner.x, sb_point_on_side(map, side, middle).x));
  return size;
}

static int samples_along(const sb_domain *domain, const sb_interface *joint) {
  int spans = 1;
  for (int s = 0; s < 2; s++)
    for (int i = 0; i < domain->dim - 1; i++)
      spans = SB_MAX(spans, domain->shapes[joint->face[s].patch]
                                    .map.breaks[sb_side_direction(joint->face[s].side, i)]
                                    .count +
                                1);
  return SB_MIN(4 * spans + 5, domain->dim == 2 ? PLANE_SAMPLES : SOLID_SAMPLES);
}

static void sample_both(const sb_domain *domain, const sb_interface *joint,
                        const double t[SB_MAX_DIM - 1], sb_side_point points[2]) {
  double other[SB_MAX_DIM - 1];
  for (int i = 0; i < SB_MAX_DIM - 1; i++)
    other[i != joint->swapped] = joint->reversed[i] ? 1 - t[i] : t[i];
  for (int s = 0; s < 2; s++)
    points[s] = sb_point_on_side(&domain->shapes[joint->face[s].patch].map, joint->face[s].side,
                                 s ? other : t);
}

static double larger_size(const sb_domain *domain, const sb_interface *joint) {
  return fmax(sb_shape_size(&domain->shapes[joint->face[0].patch]),
              sb_shape_size(&domain->shapes[joint->face[1].patch]));
}

/* The two walls of a thin channel have opposite normals too, but the fluid is between them. */
static bool face_each_other(const sb_side_point points[2], bool may_shift) {
  double facing = 0;
  double overlap = 0;
  for (int i = 0; i < SB_MAX_DIM; i++) {
    facing += points[0].outward[i] * points[1].outward[i];
    overlap += points[0].outward[i] * (points[0].x[i] - points[1].x[i]);
  }
  const bool behind = overlap > fmin(points[0].thickness, points[1].thickness) / 2;
  return !(facing > 0) && (may_shift || !behind);
}

/* As sb_face_gap() in the joint's own orientation, and infinite above `limit`. */
static double mismatch(const sb_domain *domain, const sb_interface *joint, bool may_shift,
                       double limit) {
  const double size = larger_size(domain, joint);
  const int along = samples_along(domain, joint);
  sb_side_point centres[2];
  double worst = 0;
  sample_both(domain, joint, middle, centres);
  if (!face_each_other(centres, may_shift))
    return INFINITY;
  for (int number = 0; number < sb_side_grid_size(domain->dim, along); number++) {
    double t[SB_MAX_DIM - 1];
    sb_side_point points[2];
    sb_side_grid_point(domain->dim, along, number, t);
    sample_both(domain, joint, t, points);
    if (may_shift)
      for (int i = 0; i < SB_MAX_DIM; i++)
        points[0].x[i] += centres[1].x[i] - centres[0].x[i];
    worst = fmax(worst, sb_distance(points[0].x, points[1].x) / size);
    if (worst > limit)
      return INFINITY;
  }
  return worst;
}

/* The least mismatch of any orientation, which it sets. */
static double orient(const sb_domain *domain, bool may_shift, double limit, sb_interface *joint) {
  double least = INFINITY;
  for (unsigned choice = 0; choice < (domain->dim == 2 ? 2U : 8U); choice++) {
    const sb_interface tried = {.face = {joint->face[0], joint->face[1]},
                                .reversed = {choice & 1U, choice & 2U},
                                .swapped = choice & 4U};
    const double gap = mismatch(domain, &tried, may_shift, fmin(limit, least));
    if (gap < least) {
      least = gap;
      *joint = tried;
    }
  }
  return least;
}

double sb_face_gap(const sb_domain *domain, sb_interface *joint) {
  return orient(domain, false, SB_LARGEST_GAP, joint);
}

sb_gap_words sb_describe_gap(const sb_domain *domain, const sb_interface *joint, double gap) {
  const double unit = pow(10, floor(log10(gap)));
  sb_gap_words words;
  (void)snprintf(words.apart, sizeof words.apart,
                 "up to %.2g apart, which is %.2g of a patch's size",
                 gap * larger_size(domain, joint), gap);
  (void)snprintf(words.key, sizeof words.key, "gap = %g",
                 fmin(ceil(1.1 * gap / unit) * unit, SB_LARGEST_GAP));
  return words;
}

static sb_status refuse_listed(const sb_domain *domain, const sb_interface *joint, double gap) {
  const sb_face_name names[] = {sb_name_face(domain, joint->face[0]),
                                sb_name_face(domain, joint->face[1])};
  sb_interface other = *joint;
  if (orient(domain, true, SB_LARGEST_GAP, &other) < gap / 2)
    return SB_FAIL(SB_BAD_INPUT, "%s and %s match, but not in the orientation that is listed",
                   names[0].text, names[1].text);
  if (isinf(gap))
    return SB_FAIL(SB_BAD_INPUT,
                   "%s and %s do not face each other and trace the same points at the same "
                   "parameters, even after a constant shift",
                   names[0].text, names[1].text);
  const sb_gap_words words = sb_describe_gap(domain, joint, gap);
  return SB_FAIL(SB_BAD_INPUT,
                 "%s and %s are listed as an interface, but are %s; to join them all the same, set "
                 "%s or more in [problem]",
                 names[0].text, names[1].text, words.apart, words.key);
}

sb_status sb_join_listed(sb_domain_builder *builder, const sb_interface *joint) {
  const sb_domain domain = sb_domain_builder_view(builder);
  const bool same = sb_same_face(joint->face[0], joint->face[1]);
  for (int s = 0; s < 2; s++)
    if (same || sb_domain_builder_side(builder, joint->face[s])->kind == SB_JOINED)
      return SB_FAIL(SB_BAD_INPUT, "%s is joined twice",
                     sb_name_face(&domain, joint->face[s]).text);
  const double gap = fmin(mismatch(&domain, joint, true, SB_LARGEST_GAP),
                          mismatch(&domain, joint, false, SB_LARGEST_GAP));
  if (gap > sb_match_tolerance(&domain))
    return refuse_listed(&domain, joint, gap);
  sb_domain_builder_join(builder, joint);
  return SB_OK;
}

typedef struct {
  sb_face face;
  double x[SB_MAX_DIM], size;
} candidate;

static bool is_free(const sb_side *side) {
  return side->kind != SB_JOINED && !side->name && !side->boundary;
}

static void join_within(sb_domain_builder *builder, const candidate *all, const candidate *end,
                        double tolerance) {
  const sb_domain domain = sb_domain_builder_view(builder);
  for (const candidate *a = all; a < end; a++)
    for (const candidate *b = a + 1; b < end && is_free(sb_domain_builder_side(builder, a->face));
         b++) {
      const double reach = tolerance * (a->size + b->size);
      if (fabs(a->x[0] - b->x[0]) > reach || sb_distance(a->x, b->x) > reach)
        continue;
      const bool one_patch =
          builder->shapes[a->face.patch].label == builder->shapes[b->face.patch].label;
      sb_interface joint = {.face = {a->face, b->face}};
      if (is_free(sb_domain_builder_side(builder, b->face)) &&
          (one_patch || !builder->lists_interfaces) &&
          orient(&domain, false, tolerance, &joint) <= tolerance)
        sb_domain_builder_join(builder, &joint);
    }
}

sb_status sb_join_matching_sides(sb_arena *arena, sb_domain_builder *builder) {
  const sb_domain domain = sb_domain_builder_view(builder);
  const double widest = sb_match_tolerance(&domain);
  candidate *all = NULL;
  SB_ALLOC(arena, all, (size_t)builder->count * SB_MAX_SIDES);
  candidate *end = all;
  for (int p = 0; p < builder->count; p++)
    for (int side = 0; side < 2 * builder->dim; side++) {
      const sb_shape *shape = &builder->shapes[p];
      if (!is_free(&shape->sides[side]))
        continue;
      const sb_side_point centre = sb_point_on_side(&shape->map, side, middle);
      *end++ =
          (candidate){{p, side}, {centre.x[0], centre.x[1], centre.x[2]}, sb_shape_size(shape)};
    }
  /* The nearest go first, so that a wide gap does not reach across a thin patch. */
  double tolerance = SB_MATCH_TOLERANCE;
  while (tolerance < widest) {
    join_within(builder, all, end, tolerance);
    tolerance *= 4;
  }
  join_within(builder, all, end, widest);
  return SB_OK;
}
