/* One patch of a problem, on its mesh. It numbers its own unknowns; links give the global ones. */
#ifndef SB_CORE_DISCRETIZATION_PATCH_H
#define SB_CORE_DISCRETIZATION_PATCH_H

#include "core/linalg/links.h"
#include "core/problems/settings.h"
#include "core/splines/space.h"

/* A coefficient at each Gauss point of the interior or of one side, direction 0 fastest. */
typedef struct {
  double *at; /* NULL if it does not vary */
  size_t stride[SB_MAX_DIM], count;
  int width;     /* the numbers at each point */
  size_t origin; /* the place that its first point would have among those of the whole patch */
} sb_coefficient_table;

/* The state at which the equations are linearized, by side as the coefficients are. */
typedef struct {
  sb_coefficient_table wind[1 + SB_MAX_SIDES]; /* its components, and inside then its gradient */
                                               /* With heat. */
  sb_coefficient_table
      conduction; /* κ and s inside. If they are uniform, it has one point and no strides */
  sb_coefficient_table temperature[1 + SB_MAX_SIDES]; /* only if that drives the flow */
  double *nodal_temperature;                          /* the coefficients of all its nodes */
  double withheld_force;          /* the share that a continuation has not reached */
  double heat_flux[SB_MAX_SIDES]; /* conducted outwards */
} sb_background;

typedef enum { SB_VELOCITIES, SB_PRESSURES, SB_UNKNOWN_KINDS } sb_unknown_kind;

/* What a process does with a region of a patch that it holds. See share.h. */
typedef struct {
  sb_box rows; /* it assembles the rows of these functions, */
  int side;    /* if they follow across this side, or for SB_INTERIOR across none */
  sb_index first_pressure_row;
  sb_region elements; /* those of the region that it counts in integrals */
  double fraction;    /* of the whole patch's elements, that those are */
} sb_duty;

typedef struct {
  sb_settings settings;
  const sb_shape *shape;
  sb_space space;
  const sb_duty *duty; /* NULL for a whole patch */
  sb_links velocity;
  sb_index first_pressure;
  bool follows[SB_MAX_SIDES];   /* the unknowns of the flow through that side are another side's */
  double *normal[SB_MAX_SIDES]; /* the fixed coefficients of a wall with flow through it */
  double *wall_data[SB_MAX_SIDES];                                     /* see wall_data.h */
  sb_coefficient_table tables[SB_COEFFICIENT_COUNT][1 + SB_MAX_SIDES]; /* see coefficients.h */
  sb_background *background;                                           /* NULL for Stokes flow */
} sb_patch;

/* The elements that this process counts. */
static inline sb_region sb_own_elements(const sb_patch *patch) {
  return patch->duty ? patch->duty->elements : sb_whole_region(&patch->space);
}

static inline bool sb_has_own_elements(const sb_patch *patch) {
  return !patch->duty || patch->duty->fraction > 0;
}

static inline bool sb_owns_element(const sb_patch *patch, const sb_index position[SB_MAX_DIM]) {
  return !patch->duty || sb_region_has(&patch->duty->elements, position);
}

static inline bool sb_has_temperature(const sb_patch *patch) {
  return patch->background && patch->background->nodal_temperature;
}

/* The sign of det DF. */
static inline int sb_handedness(const sb_patch *patch) {
  return sb_map_volume_scale(&patch->shape->map) < 0 ? -1 : 1;
}

/* Its map is affine, and no coefficient varies. */
static inline bool sb_patch_is_affine(const sb_patch *patch) {
  for (int which = 0; which < SB_COEFFICIENT_COUNT; which++)
    if (patch->settings.problem->variation[which])
      return false;
  return sb_map_is_affine(&patch->shape->map);
}

/* The link of a velocity function; 0 if it is fixed. */
static inline sb_link sb_velocity_link(const sb_patch *patch, int component,
                                       const sb_index index[SB_MAX_DIM]) {
  const sb_index unknown = sb_field_unknown(&patch->space.velocity[component], index);
  return unknown < 0 ? 0 : sb_link_at(patch->velocity, unknown);
}

/* The coefficient of a velocity function, fixed or not. A NULL velocity is zero. */
static inline double sb_velocity_coefficient(const sb_patch *patch, int component,
                                             const sb_index index[SB_MAX_DIM],
                                             const double *velocity) {
  SB_ASSUME(component < SB_MAX_DIM);
  const sb_link link = sb_velocity_link(patch, component, index);
  if (link)
    return velocity ? sb_link_value(link, velocity) : 0;
  const int side = 2 * component + (index[component] > 0);
  if (!patch->normal[side])
    return 0;
  const sb_field face = sb_face_field(&patch->space, side);
  return patch->normal[side][sb_field_unknown(&face, index)];
}

#endif
