#include "core/assembly/normal_flow.h"

#include "core/assembly/element.h"
#include "core/assembly/pattern.h"
#include "core/linalg/cholesky.h"

enum { MAX_FACE_FUNCTIONS = SB_MAX_ORDER * SB_MAX_ORDER + 1 };

static void add_point(const sb_element *element, const sb_field *face, const sb_csr *mass,
                      double *rhs) {
  const sb_problem *problem = element->discretization->settings.problem;
  const sb_point *wall = &element->point;
  const int c = element->side / 2;
  const sb_local_field *local = &element->velocity[c];
  double g[SB_MAX_DIM] = {0};
  double data = 0;
  double scale = 0; /* from û_c to u·n */
  problem->wall_velocity(problem, element->side, wall->map.x, g);
  for (int i = 0; i < SB_MAX_DIM; i++) {
    data += g[i] * wall->normal[i];
    scale += wall->piola.mode[c][0].value[i] * wall->normal[i];
  }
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
    rhs[unknown[i]] += wall->weight * data * trace[i];
    for (int j = 0; j < count; j++)
      *sb_csr_find(mass, unknown[i], unknown[j]) += wall->weight * trace[i] * trace[j];
  }
}

static sb_status project_side(sb_arena *arena, const sb_discretization *discretization, int side,
                              const sb_field *face, double *coefficients) {
  const sb_space *space = &discretization->space;
  sb_element element;
  sb_csr mass;
  sb_operator inverse;
  double *rhs = NULL;
  SB_TRY(sb_element_create(arena, discretization, &element));
  SB_TRY(
      sb_pattern_create(arena, space, (sb_field_list){face, 1}, (sb_field_list){face, 1}, &mass));
  SB_ALLOC(arena, rhs, face->count);
  for (sb_index number = 0; number < sb_element_count(space); number++) {
    sb_index position[SB_MAX_DIM];
    sb_element_position(space, number, position);
    if (!sb_element_touches(space, position, side))
      continue;
    sb_element_move(&element, position, side);
    for (int q = 0; q < element.points; q++) {
      sb_element_visit(&element, q);
      add_point(&element, face, &mass, rhs);
    }
  }
  SB_TRY(sb_cholesky_operator(arena, &mass, NULL, &inverse));
  return sb_apply(&inverse, rhs, coefficients);
}

/* The outflow that coefficient i of a side carries when it is 1, but for the sign of det DF. */
static double unit_flux(const sb_space *space, const sb_field *face, int side, sb_index i) {
  sb_index index[SB_MAX_DIM];
  double flux = side % 2 ? 1 : -1;
  SB_ASSUME(space->dim <= SB_MAX_DIM);
  sb_field_index(face, i, index);
  for (int d = 0; d < space->dim; d++)
    flux *= d == side / 2 ? 1 : sb_bspline_integral(&space->axis[d].basis[SB_LOW], index[d]);
  return flux;
}

/* Projection and quadrature leave a small net flux, with which the system has no solution. Inflow
 * and outflow are scaled to meet halfway, so a closed wall stays closed. */
static void balance(sb_discretization *discretization) {
  const sb_space *space = &discretization->space;
  double net = 0;
  double gross = 0;
  for (int pass = 0; pass < 2 && (pass == 0 || gross > 0); pass++)
    for (int side = 0; side < 2 * space->dim; side++)
      for (sb_index i = 0; i < discretization->face[side].count; i++) {
        double *coefficient = &discretization->normal[side][i];
        const double flux = *coefficient * unit_flux(space, &discretization->face[side], side, i);
        if (pass == 0) {
          net += flux;
          gross += fabs(flux);
        } else
          *coefficient *= 1 - (flux > 0 ? net : -net) / gross;
      }
}

sb_status sb_project_normal_flow(sb_arena *arena, sb_discretization *discretization) {
  const sb_space *space = &discretization->space;
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  for (int side = 0; side < 2 * space->dim; side++) {
    const int c = side / 2;
    sb_field *face = &discretization->face[side];
    *face = space->velocity[c];
    face->begin[c] = side % 2 ? space->axis[c].basis[SB_HIGH].count - 1 : 0;
    face->size[c] = 1;
    face->count = face->size[0] * face->size[1] * face->size[2];
    face->offset = 0;
    SB_ALLOC(arena, discretization->normal[side], face->count);
    SB_TRY(project_side(scratch, discretization, side, face, discretization->normal[side]));
    sb_arena_free(scratch);
  }
  balance(discretization);
  return SB_OK;
}
