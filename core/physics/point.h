/* All that a term of the equations sees at a point, in physical coordinates. Each number is a
 * vector of SB_LANES points. In 2D the third entries are 0. */
#ifndef SB_CORE_PHYSICS_POINT_H
#define SB_CORE_PHYSICS_POINT_H

#include "core/base/simd.h"
#include "core/problems/settings.h"

/* A field u with ∂u_i/∂x_j; a scalar has only the first row. As a flux it holds what multiplies the
 * same entries of a test function v: the integrand is value·v + gradient:∇v. */
typedef struct {
  _Alignas(sizeof(sb_lanes)) sb_lanes value[SB_MAX_DIM];
  sb_lane_matrix gradient;
} sb_state;

typedef struct {
  _Alignas(sizeof(sb_lanes)) sb_lanes coefficient[SB_COEFFICIENT_COUNT];
  sb_lanes normal[SB_MAX_DIM]; /* on a side: m, outward and of unit length */
  sb_lanes size;               /* on a side: h_F, the element's size along m */
  sb_state wind;               /* w, the velocity that convects; set only if the patch has one */
  sb_lanes diffusivity, heat_source; /* inside a patch with heat */
  const sb_settings *settings;
} sb_point;

/* A wall or an interface, seen from one patch. */
typedef struct {
  const sb_point *at, *beyond;  /* a wall has no point beyond it */
  const sb_state *u, *u_beyond; /* beyond a wall is the wall's own velocity */
} sb_face_values;

#endif
