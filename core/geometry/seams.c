#include "core/geometry/seams.h"

#include "core/geometry/matching.h"

#include <math.h>

/* The samples of a side, in each direction: more if the patches are few. */
enum { PLANE_SAMPLES = 64, SOLID_SAMPLES = 12, FEW_PATCHES = 64 };
static const double gap = 4 * SB_MATCH_TOLERANCE;
/* Of a patch's size: how far it may reach beyond its samples. */
static const double bulge = 0.15;

typedef struct {
  sb_side_point *samples; /* side by side */
  double low[SB_MAX_DIM], high[SB_MAX_DIM], size;
} outline;

typedef struct {
  const sb_domain *domain;
  int along, per_side;
  outline *outlines;
} survey;

static sb_status trace(sb_arena *arena, const survey *s, int patch) {
  const sb_shape *shape = &s->domain->shapes[patch];
  outline *o = &s->outlines[patch];
  *o = (outline){.low = {INFINITY, INFINITY, INFINITY},
                 .high = {-INFINITY, -INFINITY, -INFINITY},
                 .size = sb_shape_size(shape)};
  SB_ALLOC(arena, o->samples, 2 * s->domain->dim * s->per_side);
  for (int i = 0; i < 2 * s->domain->dim * s->per_side; i++) {
    double t[SB_MAX_DIM - 1];
    sb_side_grid_point(s->domain->dim, s->along, i % s->per_side, t);
    /* Crowded towards the ends, where a short overlap would lie. */
    for (int j = 0; j < SB_MAX_DIM - 1; j++)
      t[j] = 0.002 + 0.996 * t[j] * t[j] * (3 - 2 * t[j]);
    o->samples[i] = sb_point_on_side(&shape->map, i / s->per_side, t);
    for (int d = 0; d < SB_MAX_DIM; d++) {
      o->low[d] = fmin(o->low[d], o->samples[i].x[d] - bulge * o->size);
      o->high[d] = fmax(o->high[d], o->samples[i].x[d] + bulge * o->size);
    }
  }
  return SB_OK;
}

/* The side of a patch that the point beyond `from` lies behind, or −1 if it is outside the patch.
 * Newton's method starts from the nearest sample that faces it. */
static int side_behind(const survey *s, const sb_side_point *from, double distance, int patch) {
  const outline *o = &s->outlines[patch];
  const sb_side_point *nearest = NULL;
  double least = INFINITY;
  double x[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++) {
    x[d] = from->x[d] + distance * from->outward[d];
    if (!(x[d] >= o->low[d] && x[d] <= o->high[d]))
      return -1;
  }
  for (int i = 0; i < 2 * s->domain->dim * s->per_side; i++) {
    const sb_side_point *t = &o->samples[i];
    if (from->outward[0] * t->outward[0] + from->outward[1] * t->outward[1] +
                from->outward[2] * t->outward[2] <
            -0.5 &&
        sb_distance(x, t->x) < least) {
      least = sb_distance(x, t->x);
      nearest = t;
    }
  }
  if (!nearest)
    return -1;
  sb_side_point start = *nearest;
  return sb_map_invert_from(&s->domain->shapes[patch].map, x, start.xi)
             ? (int)(nearest - o->samples) / s->per_side
             : -1;
}

static sb_status judge_contact(const sb_domain *domain, sb_interface contact,
                               const double x[SB_MAX_DIM], sb_warnings *warnings) {
  const sb_face *face = contact.face;
  const sb_shape *shapes[] = {&domain->shapes[face[0].patch], &domain->shapes[face[1].patch]};
  const sb_face_name names[] = {sb_name_face(domain, face[0]), sb_name_face(domain, face[1])};
  const bool named = shapes[0]->sides[face[0].side].name || shapes[1]->sides[face[1].side].name;
  if (!sb_find_orientation(domain, &contact))
    return named && shapes[0]->label == shapes[1]->label
               ? SB_OK
               : SB_FAIL(
                     SB_BAD_INPUT,
                     "%s and %s touch or overlap near (%.4g, %.4g, %.4g), but do not match, as at "
                     "a T-junction. Joined sides must trace the same points at the same parameters",
                     names[0].text, names[1].text, x[0], x[1], x[2]);
  if (!named && (face[0].patch != face[1].patch ? face[0].patch < face[1].patch
                                                : face[0].side < face[1].side))
    sb_warn(warnings,
            "%s and %s coincide, but the file lists no interface there, so the flow meets a wall",
            names[0].text, names[1].text);
  return SB_OK;
}

static sb_status check_side(const survey *s, sb_face face, sb_warnings *warnings) {
  const outline *own = &s->outlines[face.patch];
  for (int patch = 0; patch < s->domain->count; patch++) {
    bool near = patch != face.patch || !sb_map_is_affine(&s->domain->shapes[patch].map);
    for (int d = 0; d < SB_MAX_DIM; d++)
      near = near && own->low[d] <= s->outlines[patch].high[d] &&
             own->high[d] >= s->outlines[patch].low[d];
    for (int i = 0; i < s->per_side && near; i++) {
      const sb_side_point *from = &own->samples[face.side * s->per_side + i];
      const int side = side_behind(s, from, gap * fmin(own->size, s->outlines[patch].size), patch);
      if (side < 0)
        continue;
      SB_TRY(judge_contact(s->domain, (sb_interface){.face = {face, {patch, side}}}, from->x,
                           warnings));
      break;
    }
  }
  return SB_OK;
}

/* A patch that is given twice touches nothing from outside. */
static sb_status check_centre(const survey *s, int patch) {
  const sb_shape *shapes = s->domain->shapes;
  sb_map_point centre;
  sb_map_evaluate(&shapes[patch].map, (const double[]){0.5, 0.5, s->domain->dim == 3 ? 0.5 : 0},
                  &centre);
  for (int other = 0; other < s->domain->count; other++) {
    double xi[SB_MAX_DIM];
    bool near = other != patch;
    for (int d = 0; d < s->domain->dim && near; d++)
      near = centre.x[d] >= s->outlines[other].low[d] && centre.x[d] <= s->outlines[other].high[d];
    if (near && sb_map_invert(&shapes[other].map, centre.x, xi))
      return SB_FAIL(SB_BAD_INPUT, "patch %d and patch %d overlap near (%.4g, %.4g, %.4g)",
                     shapes[patch].label, shapes[other].label, centre.x[0], centre.x[1],
                     centre.x[2]);
  }
  return SB_OK;
}

sb_status sb_check_seams(sb_arena *arena, const sb_domain *domain, sb_warnings *warnings) {
  survey s = {.domain = domain,
              .along = (domain->dim == 2 ? PLANE_SAMPLES : SOLID_SAMPLES) /
                       (domain->count > FEW_PATCHES ? 2 : 1)};
  s.per_side = sb_side_grid_size(domain->dim, s.along);
  SB_ALLOC(arena, s.outlines, domain->count);
  for (int patch = 0; patch < domain->count; patch++)
    SB_TRY(trace(arena, &s, patch));
  for (int patch = 0; patch < domain->count; patch++)
    for (int side = 0; side < 2 * domain->dim; side++)
      if (domain->shapes[patch].sides[side].kind != SB_JOINED)
        SB_TRY(check_side(&s, (sb_face){patch, side}, warnings));
  for (int patch = 0; patch < domain->count; patch++)
    SB_TRY(check_centre(&s, patch));
  return SB_OK;
}
