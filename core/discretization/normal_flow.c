#include "core/discretization/normal_flow.h"

#include "core/discretization/element.h"
#include "core/discretization/pattern.h"
#include "core/discretization/wall_data.h"
#include "core/linalg/cholesky.h"
#include "core/linalg/vector.h"
#include "core/problems/flux.h"

enum { MAX_FACE_FUNCTIONS = SB_MAX_ORDER * SB_MAX_ORDER + 1 };

/* The flux outwards that coefficient i of a side carries when it is 1, but for the sign of det DF.
 */
static double unit_flux(const sb_space *space, const sb_field *face, int side, sb_index i) {
  sb_index index[SB_MAX_DIM];
  double flux = side % 2 ? 1 : -1;
  SB_ASSUME(space->dim <= SB_MAX_DIM);
  sb_field_index(face, i, index);
  for (int d = 0; d < space->dim; d++)
    flux *= d == side / 2 ? 1 : sb_bspline_integral(&space->axis[d].basis[SB_LOW], index[d]);
  return flux;
}

/* Returns the point's part of the side's flux. */
static double add_point(const sb_element *element, int q, const sb_field *face, const sb_csr *mass,
                        double *rhs) {
  const sb_element_point *wall = &element->point;
  const int c = element->side / 2;
  const sb_local_field *local = &element->velocity[c];
  const sb_axis_sample *first = element->along[sb_side_direction(element->side, 0)];
  const sb_axis_sample *second = element->along[sb_side_direction(element->side, 1)];
  double g[SB_WALL_VALUES] = {0};
  double scale = 0; /* from û_c to u·n */
  const sb_gauss_point point = sb_visited_point(element);
  sb_side_data_at(element->patch, element->side, &point, wall->map.x, g);
  const double flux =
      g[SB_FLUX] * first->weight[q % first->count] * second->weight[q / first->count];
  for (int i = 0; i < SB_MAX_DIM; i++)
    scale += wall->piola.mode[c][0].value[i] * wall->normal[i];
  sb_index unknown[MAX_FACE_FUNCTIONS];
  double trace[MAX_FACE_FUNCTIONS];
  int count = 0;
  for (int a = 0; a < local->count; a++) {
    sb_index index[SB_MAX_DIM];
    sb_element_index(element, local, a, index);
    unknown[count] = sb_field_unknown(face, index);
    trace[count] = scale * element->shape[0][local->offset + a];
    count += unknown[count] >= 0;
  }
  for (int i = 0; i < count; i++) {
    rhs[unknown[i]] += flux * trace[i];
    for (int j = 0; j < count; j++)
      *sb_csr_find(mass, unknown[i], unknown[j]) += wall->weight * trace[i] * trace[j];
  }
  return flux;
}

/* On a curved side no coefficients give a constant u·n, so the projection does not keep the flux.
 * With the unit fluxes w, the nearest coefficients that do are c + λ M⁻¹w. */
static sb_status keep_flux(sb_arena *arena, const sb_patch *d, int side, const sb_field *face,
                           const sb_operator *inverse, double flux) {
  const double orientation = sb_handedness(d);
  double *w = NULL;
  double *direction = NULL;
  SB_ALLOC(arena, w, face->count);
  SB_ALLOC(arena, direction, face->count);
  for (sb_index i = 0; i < face->count; i++)
    w[i] = orientation * unit_flux(&d->space, face, side, i);
  SB_TRY(sb_apply(inverse, w, direction));
  sb_axpby(face->count,
           (flux - sb_dot(face->count, w, d->normal[side])) / sb_dot(face->count, w, direction),
           direction, 1, d->normal[side]);
  return SB_OK;
}

static sb_status project_side(sb_arena *arena, const sb_patch *patch, int side) {
  const sb_problem *problem = patch->settings.problem;
  const sb_space *space = &patch->space;
  const sb_field face = sb_face_field(space, side);
  const double integrated = patch->shape->sides[side].flux;
  sb_element element;
  sb_csr mass;
  sb_operator inverse;
  double *rhs = NULL;
  double flux = 0;
  SB_TRY(sb_element_create(arena, patch, &element));
  SB_TRY(
      sb_pattern_create(arena, space, (sb_field_list){&face, 1}, (sb_field_list){&face, 1}, &mass));
  mass.symmetric = true;
  SB_ALLOC(arena, rhs, face.count);
  for (sb_index number = 0; number < sb_side_element_count(space, side); number++) {
    sb_index position[SB_MAX_DIM];
    sb_side_element_position(space, side, number, position);
    sb_element_move(&element, position, side);
    for (int q = 0; q < element.points; q++) {
      sb_element_visit(&element, q);
      flux += add_point(&element, q, &face, &mass, rhs);
    }
  }
  if (!(fabs(flux - integrated) <= SB_FLUX_ACCURACY * problem->gross_flux))
    return SB_FAIL(
        SB_BAD_INPUT,
        "the wall velocity on side %d of patch %d cannot be resolved: one set of samples gives the "
        "flux %.6g, and another %.6g",
        side + 1, patch->shape->label, integrated, flux);
  SB_TRY(sb_cholesky_operator(arena, &mass, NULL, &inverse));
  SB_TRY(sb_apply(&inverse, rhs, patch->normal[side]));
  return keep_flux(arena, patch, side, &face, &inverse, flux);
}

typedef struct {
  double net, gross;
} fluxes;

/* Shrinks each outflow by a share and widens each inflow by it, and adds them up as they were. */
static void scale_fluxes(const sb_patch *patch, double share, fluxes *sum) {
  const int orientation = sb_handedness(patch);
  for (int side = 0; side < 2 * patch->space.dim; side++) {
    const sb_field face = sb_face_field(&patch->space, side);
    if (patch->normal[side])
      for (sb_index i = 0; i < face.count; i++) {
        const double flux =
            orientation * patch->normal[side][i] * unit_flux(&patch->space, &face, side, i);
        sum->net += flux;
        sum->gross += fabs(flux);
        patch->normal[side][i] *= 1 - (flux > 0 ? share : -share);
      }
  }
}

/* The data may have a net flux within the limit of flux.h, and the system then has no solution.
 * Inflow and outflow are scaled to meet halfway, so a closed wall stays closed. */
static void balance(const sb_discretization *d, int piece) {
  double share = 0;
  for (int pass = 0; pass < 2; pass++) {
    fluxes sum = {0};
    for (const sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++)
      if (patch->shape->piece == piece)
        scale_fluxes(patch, share, &sum);
    share = sum.gross > 0 ? sum.net / sum.gross : 0;
  }
}

sb_status sb_project_normal_flow(sb_arena *arena, sb_discretization *discretization) {
  sb_discretization *d = discretization;
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  for (sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++)
    for (int side = 0; side < 2 * d->dim; side++)
      if (sb_wall_moves(&patch->shape->sides[side])) {
        SB_ALLOC(arena, patch->normal[side], sb_face_field(&patch->space, side).count);
        SB_TRY(project_side(scratch, patch, side));
        sb_arena_free(scratch);
      }
  for (int piece = 0; piece < sb_domain_of(d)->pieces; piece++)
    if (sb_piece_is_closed(sb_domain_of(d), piece))
      balance(d, piece);
  return SB_OK;
}
