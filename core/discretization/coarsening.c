#include "core/discretization/coarsening.h"

#include "core/base/classes.h"
#include "core/discretization/numbering.h"

/* For each direction of a patch, the parametric width that is as long, at one point, as the
 * thinnest two elements that can be merged. */
static void lower_limits(const sb_patch *patch, const double xi[SB_MAX_DIM],
                         double limits[SB_MAX_DIM]) {
  const int dim = SB_MIN(patch->space.dim, SB_MAX_DIM);
  double length[SB_MAX_DIM];
  double thinnest = INFINITY;
  sb_map_point point;
  sb_map_evaluate(&patch->shape->map, xi, &point);
  for (int d = 0; d < dim; d++) {
    length[d] = hypot(hypot(point.jacobian[0][d], point.jacobian[1][d]), point.jacobian[2][d]);
    thinnest = fmin(thinnest, length[d] * sb_narrowest_pair(&patch->space.axis[d]));
  }
  for (int d = 0; d < dim; d++)
    limits[d] = fmin(limits[d], thinnest / length[d]);
}

/* At its centre and at those of its interfaces. */
static void find_own_limits(const sb_patch *patch, double limits[SB_MAX_DIM]) {
  const int dim = SB_MIN(patch->space.dim, SB_MAX_DIM);
  for (int d = 0; d < SB_MAX_DIM; d++)
    limits[d] = INFINITY;
  for (int side = SB_INTERIOR; side < 2 * dim; side++) {
    double xi[SB_MAX_DIM] = {0.5, 0.5, dim == 3 ? 0.5 : 0};
    if (side != SB_INTERIOR && patch->space.sides[side] != SB_JOINED)
      continue;
    if (side != SB_INTERIOR)
      xi[side / 2] = side % 2;
    lower_limits(patch, xi, limits);
  }
}

/* Directions that run along one interface have the same knots, so they take the least of their
 * limits. */
static sb_status find_limits(sb_arena *scratch, const sb_discretization *fine, double stretching,
                             double *limits) {
  const sb_domain *domain = sb_domain_of(fine);
  const sb_index count = fine->patch_count * SB_MAX_DIM;
  sb_index *parent = NULL;
  SB_TRY(sb_classes_create(scratch, count, &parent));
  for (const sb_interface *joint = domain->interfaces;
       joint < domain->interfaces + domain->interface_count; joint++)
    for (int i = 0; i < fine->dim - 1; i++) {
      const int d = sb_side_direction(joint->face[0].side, i);
      sb_merge_classes(parent, joint->face[0].patch * SB_MAX_DIM + d,
                       joint->face[1].patch * SB_MAX_DIM + sb_interface_direction(joint, d));
    }
  for (int p = 0; p < fine->patch_count; p++)
    find_own_limits(&fine->patches[p], limits + (size_t)p * SB_MAX_DIM);
  for (sb_index i = 0; i < count; i++) {
    double *shared = &limits[sb_class_of(parent, i)];
    *shared = fmin(*shared, limits[i]);
  }
  for (sb_index i = 0; i < count; i++)
    limits[i] = limits[sb_class_of(parent, i)];
  sb_scale(count, stretching, limits, limits);
  return SB_OK;
}

static bool merges_any(const sb_discretization *fine, const double *limits) {
  for (int p = 0; p < fine->patch_count; p++)
    for (int d = 0; d < fine->dim; d++) {
      const sb_axis *axis = &fine->patches[p].space.axis[d];
      if (axis->elements > 1 && sb_narrowest_pair(axis) <= limits[p * SB_MAX_DIM + d])
        return true;
    }
  return false;
}

bool sb_can_coarsen(const sb_discretization *discretization) {
  for (const sb_patch *patch = discretization->patches;
       patch < discretization->patches + discretization->patch_count; patch++)
    for (int d = 0; d < SB_MAX_DIM; d++)
      if (patch->space.axis[d].elements > 1)
        return true;
  return false;
}

sb_status sb_coarsen_outline(sb_arena *arena, const sb_discretization *fine, double stretching,
                             sb_discretization *coarse) {
  double *limits = NULL;
  SB_ALLOC(arena, limits, fine->patch_count * SB_MAX_DIM);
  if (isfinite(stretching))
    SB_TRY(find_limits(arena, fine, stretching, limits));
  const bool limited = isfinite(stretching) && merges_any(fine, limits);
  *coarse = *fine;
  SB_ALLOC(arena, coarse->patches, fine->patch_count);
  for (int p = 0; p < fine->patch_count; p++) {
    const sb_patch *patch = &fine->patches[p];
    sb_space space = patch->space;
    for (int d = 0; d < fine->dim; d++)
      SB_TRY(sb_axis_coarsen(arena, &patch->space.axis[d],
                             limited ? limits[p * SB_MAX_DIM + d] : INFINITY, &space.axis[d]));
    coarse->patches[p] = (sb_patch){.settings = patch->settings,
                                    .shape = patch->shape,
                                    .space = sb_space_with_trace(&space, SB_NORMAL_FIXED)};
  }
  return sb_join_patches(coarse);
}

sb_status sb_coarsen(sb_arena *arena, const sb_discretization *fine, double stretching,
                     sb_discretization *coarse) {
  SB_TRY(sb_coarsen_outline(arena, fine, stretching, coarse));
  return sb_number_unknowns(arena, coarse);
}
