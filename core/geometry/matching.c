#include "core/geometry/matching.h"

#include <math.h>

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

/* The largest distance, in tolerances. Infinite if the patches lie on the same side of the face. */
static double mismatch(const sb_domain *domain, const sb_interface *joint, bool may_shift) {
  const double tolerance =
      SB_MATCH_TOLERANCE * fmax(sb_shape_size(&domain->shapes[joint->face[0].patch]),
                                sb_shape_size(&domain->shapes[joint->face[1].patch]));
  const int along = samples_along(domain, joint);
  sb_side_point centres[2];
  double worst = 0;
  sample_both(domain, joint, middle, centres);
  double facing = 0;
  for (int i = 0; i < SB_MAX_DIM; i++)
    facing += centres[0].outward[i] * centres[1].outward[i];
  for (int number = 0; number < sb_side_grid_size(domain->dim, along) && worst <= 1; number++) {
    double t[SB_MAX_DIM - 1];
    sb_side_point points[2];
    sb_side_grid_point(domain->dim, along, number, t);
    sample_both(domain, joint, t, points);
    for (int i = 0; i < SB_MAX_DIM && may_shift; i++)
      points[0].x[i] += centres[1].x[i] - centres[0].x[i];
    worst = fmax(worst, sb_distance(points[0].x, points[1].x) / tolerance);
  }
  return facing > 0 ? INFINITY : worst;
}

static bool orient(const sb_domain *domain, bool may_shift, sb_interface *joint) {
  for (unsigned choice = 0; choice < (domain->dim == 2 ? 2U : 8U); choice++) {
    *joint =
        (sb_interface){{joint->face[0], joint->face[1]}, {choice & 1U, choice & 2U}, choice & 4U};
    if (mismatch(domain, joint, may_shift) <= 1)
      return true;
  }
  return false;
}

bool sb_find_orientation(const sb_domain *domain, sb_interface *joint) {
  return orient(domain, false, joint);
}

sb_status sb_join_listed(sb_draft *draft, const sb_interface *joint) {
  const sb_domain domain = sb_draft_view(draft);
  const sb_face_name names[] = {sb_name_face(&domain, joint->face[0]),
                                sb_name_face(&domain, joint->face[1])};
  const bool same =
      joint->face[0].patch == joint->face[1].patch && joint->face[0].side == joint->face[1].side;
  for (int s = 0; s < 2; s++)
    if (same || sb_draft_side(draft, joint->face[s])->kind == SB_JOINED)
      return SB_FAIL(SB_BAD_INPUT, "%s is joined twice", names[s].text);
  sb_interface other = *joint;
  if (!(mismatch(&domain, joint, true) <= 1))
    return SB_FAIL(SB_BAD_INPUT, "%s and %s %s", names[0].text, names[1].text,
                   orient(&domain, true, &other)
                       ? "match, but not in the orientation that is listed"
                       : "do not face each other and trace the same points at the same parameters, "
                         "even after a constant shift");
  sb_draft_join(draft, joint);
  return SB_OK;
}

typedef struct {
  sb_face face;
  double x[SB_MAX_DIM], tolerance;
} candidate;

sb_status sb_join_matching_sides(sb_arena *arena, sb_draft *draft) {
  const sb_domain domain = sb_draft_view(draft);
  candidate *all = NULL;
  SB_ALLOC(arena, all, (size_t)draft->count * SB_MAX_SIDES);
  candidate *end = all;
  for (int p = 0; p < draft->count; p++)
    for (int side = 0; side < 2 * draft->dim; side++) {
      const sb_shape *shape = &draft->shapes[p];
      if (shape->sides[side].kind == SB_JOINED || shape->sides[side].name ||
          shape->sides[side].boundary)
        continue;
      const sb_side_point centre = sb_point_on_side(&shape->map, side, middle);
      *end++ = (candidate){{p, side},
                           {centre.x[0], centre.x[1], centre.x[2]},
                           SB_MATCH_TOLERANCE * sb_shape_size(shape)};
    }
  for (const candidate *a = all; a < end; a++)
    for (const candidate *b = a + 1; b < end && sb_draft_side(draft, a->face)->kind != SB_JOINED;
         b++) {
      sb_interface joint = {.face = {a->face, b->face}};
      if (fabs(a->x[0] - b->x[0]) <= a->tolerance + b->tolerance &&
          sb_distance(a->x, b->x) <= a->tolerance + b->tolerance &&
          sb_draft_side(draft, b->face)->kind != SB_JOINED &&
          (!draft->lists_interfaces ||
           draft->shapes[a->face.patch].label == draft->shapes[b->face.patch].label) &&
          sb_find_orientation(&domain, &joint))
        sb_draft_join(draft, &joint);
    }
  return SB_OK;
}
