/* The geometry at a quadrature point of an element or of a wall. */
#ifndef SB_CORE_DISCRETIZATION_ELEMENT_POINT_H
#define SB_CORE_DISCRETIZATION_ELEMENT_POINT_H

#include "core/geometry/piola.h"
#include "core/splines/axis.h"

enum { SB_INTERIOR = -1 }; /* in place of a side */

typedef struct {
  sb_map_point map;
  sb_piola piola;
  double weight;             /* the quadrature weight with the volume or surface measure */
  double normal[SB_MAX_DIM]; /* on a wall: outward, of unit length */
  double size;               /* on a wall: h_F, the element's size along the normal */
  double relative_nu;        /* the factor of the settings' viscosity; 1 until it is set */
} sb_point;

/* Point q[d] of each sample. On a wall, the sample of the normal direction is that axis's end. */
void sb_point_evaluate(const sb_map *map, const sb_axis_sample *const along[SB_MAX_DIM],
                       const int q[SB_MAX_DIM], int side, sb_point *point);

/* The weight, the normal and the size alone, once the map is there. */
void sb_point_measure(const sb_axis_sample *const along[SB_MAX_DIM], const int q[SB_MAX_DIM],
                      int side, sb_point *point);

/* u and ∇u from the slots of û. */
sb_velocity sb_point_velocity(int dim, const sb_point *point,
                              double slots[SB_MAX_DIM][SB_MAX_SLOTS]);

#endif
