/* A domain: patches, and the interfaces at which their sides are joined. */
#ifndef SB_CORE_GEOMETRY_DOMAIN_H
#define SB_CORE_GEOMETRY_DOMAIN_H

#include "core/geometry/map.h"
#include "core/splines/sides.h"

enum { SB_MAX_PATCHES = 4096 };

typedef struct {
  sb_side_kind kind;
  int boundary; /* the first of the geometry file's boundaries that lists it, from 1; or 0 */
  /* What a problem puts there. */
  const char *name; /* of its boundary, or NULL */
  int section;      /* the place of that among the problem's sections, from 1; or 0 */
  const void *data; /* for the problem's callback */
  bool has_data;    /* a velocity or a traction that is not 0 */
  bool on_body, has_temperature;
  /* From sb_integrate_wall_flux(). */
  double flux; /* outwards */
  bool smooth; /* the data needed no more than its first samples */
} sb_side;

/* One patch's map and sides. */
typedef struct {
  sb_map map;
  sb_side sides[SB_MAX_SIDES];
  int label;  /* its number in the file, which the parts of a cut patch share */
  int origin; /* the place of that patch in the file, from 0 */
  int piece;  /* the connected piece of the domain that it belongs to */
} sb_shape;

typedef struct {
  int patch, side;
} sb_face;

static inline bool sb_same_face(sb_face a, sb_face b) {
  return a.patch == b.patch && a.side == b.side;
}

/* The first face's two coordinates, reversed where it says so and then perhaps swapped, are the
 * second's. */
typedef struct {
  sb_face face[2];
  bool reversed[SB_MAX_DIM - 1], swapped;
} sb_interface;

typedef struct {
  int dim, count, interface_count, pieces;
  const sb_shape *shapes;
  const sb_interface *interfaces;
  double gap; /* the share of a patch's size that joined sides may be apart; 0 for the usual */
} sb_domain;

/* A domain of one patch, from the members of its shape. */
#define SB_ONE_PATCH(dimension, ...)                                                               \
  {                                                                                                \
    .dim = (dimension), .count = 1, .pieces = 1, .shapes = &(const sb_shape) {                     \
      .label = 1, __VA_ARGS__                                                                      \
    }                                                                                              \
  }

/* The direction of the second patch that goes with direction d of the first. */
static inline int sb_interface_direction(const sb_interface *joint, int d) {
  const int normal = joint->face[0].side / 2;
  return d == normal ? joint->face[1].side / 2
                     : sb_side_direction(joint->face[1].side, (d - (d > normal)) != joint->swapped);
}

/* From a place on the first face to the same on the second, among `count` places in each direction
 * of the first patch. It leaves the index across the face as it is. */
static inline void sb_interface_index(const sb_interface *joint, const sb_index count[SB_MAX_DIM],
                                      const sb_index first[SB_MAX_DIM],
                                      sb_index second[SB_MAX_DIM]) {
  for (int i = 0; i < SB_MAX_DIM - 1; i++) {
    const int d = sb_side_direction(joint->face[0].side, i);
    second[sb_interface_direction(joint, d)] =
        joint->reversed[i] ? count[d] - 1 - first[d] : first[d];
  }
}

/* Whether a piece has no outflow, so that its pressure is known only up to a constant. */
bool sb_piece_is_closed(const sb_domain *domain, int piece);

/* The point of a side at its coordinates t. */
typedef struct {
  double xi[SB_MAX_DIM], x[SB_MAX_DIM];
  double outward[SB_MAX_DIM]; /* of unit length */
  double thickness;           /* of the patch behind it, to first order */
} sb_side_point;

sb_side_point sb_point_on_side(const sb_map *map, int side, const double t[SB_MAX_DIM - 1]);

/* The coordinates of point `number` of a grid of middles, `along` in each direction of a side. */
void sb_side_grid_point(int dim, int along, int number, double t[SB_MAX_DIM - 1]);

static inline int sb_side_grid_size(int dim, int along) {
  return dim == 3 ? along * along : along;
}

double sb_distance(const double a[SB_MAX_DIM], const double b[SB_MAX_DIM]);

/* "side 2 of patch 5", or "side 2" if there is one patch. */
typedef struct {
  char text[48];
} sb_face_name;

sb_face_name sb_name_face(const sb_domain *domain, sb_face face);

#endif
