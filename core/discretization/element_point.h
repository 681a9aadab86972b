/* The geometry at a quadrature point of an element or of a wall. */
#ifndef SB_CORE_DISCRETIZATION_ELEMENT_POINT_H
#define SB_CORE_DISCRETIZATION_ELEMENT_POINT_H

#include "core/geometry/piola.h"
#include "core/splines/axis.h"

typedef struct {
  sb_map_point map;
  sb_piola piola;
  double weight;             /* the quadrature weight with the volume or surface measure */
  double normal[SB_MAX_DIM]; /* on a wall: outward, of unit length */
  double size;               /* on a wall: h_F, the element's size along the normal */
} sb_element_point;

/* The weight, the normal and the size alone, once the map is there. */
void sb_element_point_measure(const sb_axis_sample *const along[SB_MAX_DIM],
                              const int q[SB_MAX_DIM], int side, sb_element_point *point);

/* u and ∇u from the partials of û. */
sb_velocity sb_element_point_velocity(int dim, const sb_element_point *point,
                                      double partials[SB_MAX_DIM][SB_MAX_PARTIALS]);

#endif
