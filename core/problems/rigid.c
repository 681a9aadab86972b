#include "core/problems/rigid.h"

#include "core/geometry/matching.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { SAMPLES = 7 };
/* The mean square of what holds a motion of unit speed. Files give normals to seven places. */
static const double least_hold = 1e-10;

void sb_rigid_motion(int dim, int motion, const double x[SB_MAX_DIM], double u[SB_MAX_DIM]) {
  u[0] = u[1] = u[2] = 0;
  if (motion < dim) {
    u[motion] = 1;
    return;
  }
  const int from = motion - dim;
  const int to = (from + 1) % dim;
  u[from] = -x[to];
  u[to] = x[from];
}

/* The Gram matrix of the conditions on the motions, in coordinates that fit the piece. */
typedef struct {
  int dim, motions, conditions;
  double origin[SB_MAX_DIM], size;
  double matrix[SB_MAX_MOTIONS * SB_MAX_MOTIONS];
} gram;

/* Asks that (u(x) − u(other))·direction = 0, where u(NULL) is 0. */
static void add_condition(gram *g, const double *x, const double *other,
                          const double direction[SB_MAX_DIM]) {
  double row[SB_MAX_MOTIONS] = {0};
  for (int end = 0; end < (other ? 2 : 1); end++)
    for (int m = 0; m < g->motions; m++) {
      double at[SB_MAX_DIM];
      double u[SB_MAX_DIM];
      for (int i = 0; i < SB_MAX_DIM; i++)
        at[i] = ((end ? other : x)[i] - g->origin[i]) / g->size;
      sb_rigid_motion(g->dim, m, at, u);
      row[m] += (end ? -1 : 1) * (u[0] * direction[0] + u[1] * direction[1] + u[2] * direction[2]);
    }
  for (int m = 0; m < g->motions; m++)
    for (int n = 0; n < g->motions; n++)
      g->matrix[m * g->motions + n] += row[m] * row[n];
  g->conditions += !other;
}

static void add_slip(gram *g, const sb_shape *shape, int side) {
  for (int number = 0; number < sb_side_grid_size(g->dim, SAMPLES); number++) {
    double t[SB_MAX_DIM - 1];
    sb_side_grid_point(g->dim, SAMPLES, number, t);
    const sb_side_point point = sb_point_on_side(&shape->map, side, t);
    add_condition(g, point.x, NULL, point.outward);
  }
}

static sb_side_point middle_of(const sb_domain *domain, sb_face face) {
  return sb_point_on_side(&domain->shapes[face.patch].map, face.side, (const double[]){0.5, 0.5});
}

/* A motion must be the same on both faces of a periodic interface. A gap is no period. */
static void add_period(gram *g, const sb_domain *domain, const sb_interface *joint) {
  const sb_side_point first = middle_of(domain, joint->face[0]);
  const sb_side_point second = middle_of(domain, joint->face[1]);
  sb_interface oriented = *joint;
  if (domain->gap > 0 && sb_face_gap(domain, &oriented) <= domain->gap)
    return;
  for (int d = 0; d < domain->dim; d++)
    add_condition(g, first.x, second.x, (const double[SB_MAX_DIM]){d == 0, d == 1, d == 2});
}

static bool is_held(const sb_domain *domain, int piece, bool rotations) {
  gram g = {.dim = domain->dim, .motions = rotations ? sb_motion_count(domain->dim) : domain->dim};
  for (int p = 0; p < domain->count; p++) {
    const sb_shape *shape = &domain->shapes[p];
    if (shape->piece != piece)
      continue;
    if (g.size == 0) {
      const sb_side_point middle = middle_of(domain, (sb_face){p, 0});
      memcpy(g.origin, middle.x, sizeof g.origin);
      g.size = sb_shape_size(shape);
    }
    for (int side = 0; side < 2 * domain->dim; side++) {
      if (shape->sides[side].kind == SB_WALL)
        return true;
      if (shape->sides[side].kind == SB_SLIP)
        add_slip(&g, shape, side);
    }
  }
  for (const sb_interface *joint = domain->interfaces;
       joint < domain->interfaces + domain->interface_count; joint++)
    if (domain->shapes[joint->face[0].patch].piece == piece)
      add_period(&g, domain, joint);
  for (int m = 0; m < g.motions; m++)
    g.matrix[m * g.motions + m] -= least_hold * SB_MAX(g.conditions, 1);
  return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', g.motions, g.matrix, g.motions) == 0;
}

sb_status sb_check_held(const sb_domain *domain, int piece, bool rotations) {
  const sb_shape *first = domain->shapes;
  if (is_held(domain, piece, rotations))
    return SB_OK;
  while (first->piece != piece)
    first++;
  return SB_FAIL(
      SB_BAD_INPUT,
      "the boundary conditions leave a rigid motion free, so the flow around patch %d is not "
      "determined; make a side a wall",
      first->label);
}
