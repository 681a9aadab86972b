#include "core/assembly/integrals.h"

#include "core/discretization/wall_data.h"

#include <string.h>

sb_status sb_integrals_create(sb_arena *arena, const sb_patch *patch, sb_terms terms,
                              sb_integrals **integrals) {
  sb_integrals *in = NULL;
  SB_ALLOC(arena, in, 1);
  SB_TRY(sb_element_create(arena, patch, &in->element));
  sb_element_move(&in->element, (const sb_index[SB_MAX_DIM]){0}, SB_INTERIOR);
  const int dim = patch->space.dim;
  const int points = in->element.points;
  const int velocities = in->element.velocity_count;
  const int pressures = in->element.pressure.count;
  const int strains = sb_strain_count(dim, patch->settings.form);
  in->terms = terms;
  SB_TRY(sb_local_create(arena, terms & (SB_VISCOUS | SB_WALLS), velocities, velocities, &in->a));
  SB_TRY(sb_local_create(arena, terms & SB_COUPLING, pressures, velocities, &in->b));
  SB_TRY(sb_local_create(arena, terms & SB_COUPLING, pressures, pressures, &in->q));
  SB_TRY(sb_local_create(arena, terms & SB_VISCOUS, points * strains, velocities, &in->strain));
  SB_TRY(sb_local_create(arena, terms & SB_COUPLING, points, velocities, &in->divergence));
  SB_TRY(sb_local_create(arena, terms & SB_COUPLING, points, pressures, &in->pressure));
  SB_TRY(sb_local_create(arena, terms & SB_WALLS, points, velocities, &in->trace));
  SB_TRY(sb_local_create(arena, terms & SB_WALLS, points, velocities, &in->reaction));
  SB_TRY(sb_local_create(arena, terms & SB_COUPLING, points, pressures, &in->weighted));
  SB_ALLOC(arena, in->f, velocities);
  SB_ALLOC(arena, in->g, pressures);
  SB_ALLOC(arena, in->lifting, velocities);
  *integrals = in;
  return SB_OK;
}

static void add_load(sb_integrals *in, int q, sb_functionals *f) {
  const sb_element *element = &in->element;
  const sb_settings *settings = &element->patch->settings;
  const sb_problem *problem = settings->problem;
  const sb_point *point = &element->point;
  double data[SB_WALL_VALUES] = {0};
  const bool on_wall =
      element->side != SB_INTERIOR && element->patch->space.sides[element->side] == SB_WALL;
  if (element->side == SB_INTERIOR)
    problem->force(problem, point->map.x, settings->nu * point->relative_nu, data);
  else
    sb_wall_data_at(element, q, data);
  for (int c = 0; c < problem->domain.dim; c++)
    for (int s = 0; s <= problem->domain.dim; s++)
      f->on[c][s][0] = sb_load(settings, point, on_wall ? element->side : SB_INTERIOR, data,
                               &point->piola.mode[c][s]);
  sb_tabulate(element, f, 0, point->weight, true, in->f);
}

/* The known part U of the velocity moves to the right-hand side: f −= a_h(U, v), g += ∫ q div U. */
static void add_lifting(sb_integrals *in, sb_functionals *f) {
  const sb_element *element = &in->element;
  const sb_point *point = &element->point;
  const int dim = element->patch->space.dim;
  const sb_velocity known = sb_element_velocity(element, in->lifting);
  for (int c = 0; c < dim; c++)
    for (int s = 0; s <= dim; s++)
      f->on[c][s][0] = sb_bilinear(&element->patch->settings, point, element->side, &known,
                                   &point->piola.mode[c][s]);
  sb_tabulate(element, f, 0, -point->weight, true, in->f);
  for (int a = 0; a < element->pressure.count && element->side == SB_INTERIOR; a++)
    in->g[a] += point->weight * sb_divergence(&known) * element->pressure_shape[a];
}

/* Each row carries the root of its point's weight, so a product of two tables is an integral. */
static void tabulate_interior(sb_integrals *in, int q, sb_functionals *f) {
  const sb_element *element = &in->element;
  const int dim = element->patch->space.dim;
  const sb_viscous_form form = element->patch->settings.form;
  const int strains = sb_strain_count(dim, form);
  const double root = sqrt(element->point.weight);
  const double nu = element->point.relative_nu;
  for (int c = 0; c < dim; c++)
    for (int s = 0; s <= dim; s++) {
      sb_strain(dim, form, &element->point.piola.mode[c][s], f->on[c][s]);
      f->on[c][s][strains] = sb_divergence(&element->point.piola.mode[c][s]);
    }
  for (int r = 0; r < strains && (in->terms & SB_VISCOUS); r++)
    sb_tabulate(element, f, r, root * sqrt(nu), false, sb_local_row(&in->strain, q * strains + r));
  if (in->terms & SB_COUPLING) {
    sb_tabulate(element, f, strains, root, false, sb_local_row(&in->divergence, q));
    const double factor = in->terms & SB_PLAIN_MASS ? 1 : in->terms & SB_VISCOUS_MASS ? nu : 1 / nu;
    for (int a = 0; a < element->pressure.count; a++) {
      sb_local_row(&in->pressure, q)[a] = root * element->pressure_shape[a];
      sb_local_row(&in->weighted, q)[a] = factor * sb_local_row(&in->pressure, q)[a];
    }
  }
}

static void tabulate_wall(sb_integrals *in, int q, sb_functionals *f) {
  const sb_element *element = &in->element;
  const sb_point *wall = &element->point;
  const int dim = element->patch->space.dim;
  for (int i = 0; i < dim; i++) {
    for (int c = 0; c < dim; c++)
      for (int s = 0; s <= dim; s++) {
        const sb_velocity *mode = &wall->piola.mode[c][s];
        f->on[c][s][0] = mode->value[i];
        f->on[c][s][1] = sb_wall_reaction(&element->patch->settings, wall, mode, i);
      }
    sb_tabulate(element, f, 0, wall->weight, false, sb_local_row(&in->trace, q * dim + i));
    sb_tabulate(element, f, 1, 1, false, sb_local_row(&in->reaction, q * dim + i));
  }
}

/* Whatever the other side does, an interface gives this side at least −∫ |t|²/(2 penalty), where t
 * is the tangential part of σ(u)m. */
static void tabulate_bound(sb_integrals *in, int q, sb_functionals *f) {
  const double least_penalty = 1e-6;
  const sb_element *element = &in->element;
  const sb_point *point = &element->point;
  const int dim = element->patch->space.dim;
  sb_settings settings = element->patch->settings;
  settings.cpen = fmax(settings.cpen, least_penalty);
  for (int c = 0; c < dim; c++)
    for (int s = 0; s <= dim; s++) {
      double *t = f->on[c][s];
      double normal = 0;
      for (int i = 0; i < dim; i++)
        normal +=
            (t[i] = sb_traction(&settings, point, &point->piola.mode[c][s], i)) * point->normal[i];
      for (int i = 0; i < dim; i++)
        t[i] -= normal * point->normal[i];
    }
  for (int i = 0; i < dim; i++)
    sb_tabulate(element, f, i, sqrt(point->weight / (2 * sb_penalty(&settings, point))), false,
                sb_local_row(&in->reaction, q * dim + i));
}

/* The terms that a part of an element has. */
static sb_terms terms_on(const sb_integrals *in, int side) {
  const sb_patch *patch = in->element.patch;
  if (side == SB_INTERIOR)
    return in->terms &
           (SB_VISCOUS | SB_COUPLING | (patch->settings.problem->force ? SB_FORCE : 0U));
  const sb_side_kind kind = patch->space.sides[side];
  return in->terms &
         ((kind == SB_WALL ? SB_WALLS : 0U) | (kind == SB_JOINED ? SB_INTERFACE_BOUND : 0U) |
          (patch->shape->sides[side].has_data ? SB_SIDE_DATA : 0U));
}

static void integrate_part(sb_integrals *in, const sb_index position[SB_MAX_DIM], int side) {
  sb_element *element = &in->element;
  const sb_settings *settings = &element->patch->settings;
  const int dim = element->patch->space.dim;
  const sb_terms terms = terms_on(in, side);
  const bool lifted =
      in->lifted && (side == SB_INTERIOR || element->patch->space.sides[side] == SB_WALL);
  sb_element_move(element, position, side);
  if (!terms && !lifted)
    return;
  sb_functionals f = {0};
  for (int q = 0; q < element->points; q++) {
    sb_element_visit_fluid(element, q);
    if (terms & SB_LOAD)
      add_load(in, q, &f);
    if (lifted)
      add_lifting(in, &f);
    if (terms & ~(sb_terms)SB_LOAD)
      (side == SB_INTERIOR ? tabulate_interior
       : terms & SB_WALLS  ? tabulate_wall
                           : tabulate_bound)(in, q, &f);
  }
  const double stress = sb_stress_factor(settings);
  if (terms & SB_VISCOUS)
    sb_add_product(&in->strain, &in->strain, element->points * sb_strain_count(dim, settings->form),
                   stress, true, &in->a);
  if (terms & SB_COUPLING) {
    sb_add_product(&in->pressure, &in->divergence, element->points, -1, false, &in->b);
    sb_add_product(&in->pressure, &in->weighted, element->points, 1 / stress, true, &in->q);
  }
  if (terms & SB_WALLS) {
    sb_add_product(&in->trace, &in->reaction, element->points * dim, 1, true, &in->a);
    sb_add_product(&in->reaction, &in->trace, element->points * dim, 1, true, &in->a);
  }
  if (terms & SB_INTERFACE_BOUND)
    sb_add_product(&in->reaction, &in->reaction, element->points * dim, -1, true, &in->a);
}

static bool is_lifted(const sb_integrals *in, const sb_index position[SB_MAX_DIM]) {
  const sb_patch *patch = in->element.patch;
  for (int side = 0; side < 2 * patch->space.dim && (in->terms & SB_SIDE_DATA); side++)
    if (patch->normal[side] && sb_element_touches(&patch->space, position, side))
      return true;
  return false;
}

bool sb_has_terms(const sb_integrals *integrals, const sb_index position[SB_MAX_DIM]) {
  const sb_space *space = &integrals->element.patch->space;
  for (int side = 0; side < 2 * space->dim; side++)
    if (sb_element_touches(space, position, side) && terms_on(integrals, side))
      return true;
  return terms_on(integrals, SB_INTERIOR) != 0;
}

void sb_integrate(sb_integrals *integrals, const sb_index position[SB_MAX_DIM]) {
  const sb_space *space = &integrals->element.patch->space;
  sb_local_clear(&integrals->a);
  sb_local_clear(&integrals->b);
  sb_local_clear(&integrals->q);
  memset(integrals->f, 0, (size_t)integrals->element.velocity_count * sizeof(double));
  memset(integrals->g, 0, (size_t)integrals->element.pressure.count * sizeof(double));
  integrals->lifted = is_lifted(integrals, position);
  sb_element_move(&integrals->element, position, SB_INTERIOR);
  if (integrals->lifted)
    sb_element_gather_velocity(&integrals->element, NULL, integrals->lifting);
  integrate_part(integrals, position, SB_INTERIOR);
  for (int side = 0; side < 2 * space->dim; side++)
    if (sb_element_touches(space, position, side))
      integrate_part(integrals, position, side);
  sb_mirror_upper(&integrals->a);
  sb_mirror_upper(&integrals->q);
}
