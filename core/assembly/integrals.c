#include "core/assembly/integrals.h"

#include "core/assembly/physics.h"
#include "core/assembly/wall_data.h"
#include "core/base/simd.h"

#include <string.h>

enum { ROW_BLOCK = 4, MAX_FUNCTIONALS = SB_MAX_STRAINS + 1 };

/* Linear functions of the velocity at a point, by their values on the Piola modes. */
typedef struct {
  double on[SB_MAX_DIM][SB_MAX_SLOTS][MAX_FUNCTIONALS];
} functionals;

static sb_status create_local(sb_arena *arena, bool wanted, int rows, int columns,
                              sb_local_matrix *matrix) {
  *matrix =
      (sb_local_matrix){wanted ? SB_ROUND_TO_LANES(rows) : 0, SB_ROUND_TO_LANES(columns), NULL};
  SB_ALLOC(arena, matrix->value, (size_t)matrix->rows * matrix->stride);
  return SB_OK;
}

sb_status sb_integrals_create(sb_arena *arena, const sb_discretization *discretization,
                              sb_terms terms, sb_integrals **integrals) {
  sb_integrals *in = NULL;
  SB_ALLOC(arena, in, 1);
  SB_TRY(sb_element_create(arena, discretization, &in->element));
  sb_element_move(&in->element, (const sb_index[SB_MAX_DIM]){0}, SB_INTERIOR);
  const int dim = discretization->space.dim;
  const int points = in->element.points;
  const int velocities = in->element.velocity_count;
  const int pressures = in->element.pressure.count;
  const int strains = sb_strain_count(dim, discretization->settings.form);
  in->terms = terms;
  SB_TRY(create_local(arena, terms & SB_STIFFNESS, velocities, velocities, &in->a));
  SB_TRY(create_local(arena, terms & SB_COUPLING, pressures, velocities, &in->b));
  SB_TRY(create_local(arena, terms & SB_COUPLING, pressures, pressures, &in->q));
  SB_TRY(create_local(arena, terms & SB_VISCOUS, points * strains, velocities, &in->strain));
  SB_TRY(create_local(arena, terms & SB_COUPLING, points, velocities, &in->divergence));
  SB_TRY(create_local(arena, terms & SB_COUPLING, points, pressures, &in->pressure));
  SB_TRY(create_local(arena, terms & SB_NITSCHE, points, velocities, &in->trace));
  SB_TRY(create_local(arena, terms & SB_NITSCHE, points, velocities, &in->reaction));
  SB_ALLOC(arena, in->f, velocities);
  SB_ALLOC(arena, in->g, pressures);
  SB_ALLOC(arena, in->lifting, velocities);
  *integrals = in;
  return SB_OK;
}

static double *row_of(const sb_local_matrix *matrix, int row) {
  return matrix->value + (size_t)row * matrix->stride;
}

/* row[a] = keep row[a] + scale × functional number `which` of velocity function a. */
static void tabulate(const sb_element *element, const functionals *f, int which, double scale,
                     bool keep, double *restrict row) {
  for (int c = 0; c < element->discretization->space.dim; c++) {
    const sb_local_field *local = &element->velocity[c];
    double factor[SB_MAX_SLOTS];
    for (int s = 0; s < SB_MAX_SLOTS; s++)
      factor[s] = scale * f->on[c][s][which];
#pragma omp simd
    for (int a = local->offset; a < local->offset + local->count; a++)
      row[a] = (keep ? row[a] : 0) + factor[0] * element->shape[0][a] +
               factor[1] * element->shape[1][a] + factor[2] * element->shape[2][a] +
               factor[3] * element->shape[3][a];
  }
}

/* sum += scale × leftᵀ right over `count` rows; with `upper`, at least the upper triangle.
 * BLAS would do, but its builds differ on calls from several threads at once. */
static void add_product(const sb_local_matrix *left, const sb_local_matrix *right, int count,
                        double scale, bool upper, const sb_local_matrix *sum) {
  for (int i = 0; i < sum->rows; i += ROW_BLOCK)
    for (int j = upper ? i - i % SB_LANES : 0; j < sum->stride; j += SB_LANES) {
      sb_lanes block[ROW_BLOCK] = {{0}};
      for (int r = 0; r < count; r++)
        for (int m = 0; m < ROW_BLOCK; m++)
          block[m] += row_of(left, r)[i + m] * SB_READ(row_of(right, r) + j);
      for (int m = 0; m < ROW_BLOCK; m++)
        SB_WRITE(row_of(sum, i + m) + j) += scale * block[m];
    }
}

static void mirror_upper(const sb_local_matrix *matrix) {
  for (int i = 0; i < matrix->rows; i++)
    for (int j = 0; j < i; j++)
      row_of(matrix, i)[j] = row_of(matrix, j)[i];
}

static void add_load(sb_integrals *in, int q, functionals *f) {
  const sb_element *element = &in->element;
  const sb_settings *settings = &element->discretization->settings;
  const sb_problem *problem = settings->problem;
  const sb_point *point = &element->point;
  double data[SB_WALL_VALUES] = {0};
  if (element->side == SB_INTERIOR && problem->force)
    problem->force(problem, point->map.x, settings->nu, data);
  else if (element->side != SB_INTERIOR && problem->wall_velocity)
    sb_wall_data_at(element, q, data);
  else
    return;
  for (int c = 0; c < problem->map.dim; c++)
    for (int s = 0; s <= problem->map.dim; s++)
      f->on[c][s][0] = sb_load(settings, point, element->side, data, &point->piola.mode[c][s]);
  tabulate(element, f, 0, point->weight, true, in->f);
}

/* The known part U of the velocity moves to the right-hand side: f −= a_h(U, v), g += ∫ q div U. */
static void add_lifting(sb_integrals *in, functionals *f) {
  const sb_element *element = &in->element;
  const sb_point *point = &element->point;
  const int dim = element->discretization->space.dim;
  const sb_velocity known = sb_element_velocity(element, in->lifting);
  for (int c = 0; c < dim; c++)
    for (int s = 0; s <= dim; s++)
      f->on[c][s][0] = sb_bilinear(&element->discretization->settings, point, element->side, &known,
                                   &point->piola.mode[c][s]);
  tabulate(element, f, 0, -point->weight, true, in->f);
  for (int a = 0; a < element->pressure.count && element->side == SB_INTERIOR; a++)
    in->g[a] += point->weight * sb_divergence(&known) * element->pressure_shape[a];
}

/* Each row carries the root of its point's weight, so a product of two tables is an integral. */
static void tabulate_interior(sb_integrals *in, int q, functionals *f) {
  const sb_element *element = &in->element;
  const int dim = element->discretization->space.dim;
  const sb_form form = element->discretization->settings.form;
  const int strains = sb_strain_count(dim, form);
  const double root = sqrt(element->point.weight);
  for (int c = 0; c < dim; c++)
    for (int s = 0; s <= dim; s++) {
      sb_strain(dim, form, &element->point.piola.mode[c][s], f->on[c][s]);
      f->on[c][s][strains] = sb_divergence(&element->point.piola.mode[c][s]);
    }
  for (int r = 0; r < strains && (in->terms & SB_VISCOUS); r++)
    tabulate(element, f, r, root, false, row_of(&in->strain, q * strains + r));
  if (in->terms & SB_COUPLING) {
    tabulate(element, f, strains, root, false, row_of(&in->divergence, q));
    for (int a = 0; a < element->pressure.count; a++)
      row_of(&in->pressure, q)[a] = root * element->pressure_shape[a];
  }
}

static void tabulate_wall(sb_integrals *in, int q, functionals *f) {
  const sb_element *element = &in->element;
  const sb_point *wall = &element->point;
  const int dim = element->discretization->space.dim;
  for (int i = 0; i < dim; i++) {
    for (int c = 0; c < dim; c++)
      for (int s = 0; s <= dim; s++) {
        const sb_velocity *mode = &wall->piola.mode[c][s];
        f->on[c][s][0] = mode->value[i];
        f->on[c][s][1] = sb_wall_reaction(&element->discretization->settings, wall, mode, i);
      }
    tabulate(element, f, 0, wall->weight, false, row_of(&in->trace, q * dim + i));
    tabulate(element, f, 1, 1, false, row_of(&in->reaction, q * dim + i));
  }
}

static void integrate_part(sb_integrals *in, const sb_index position[SB_MAX_DIM], int side) {
  sb_element *element = &in->element;
  const sb_settings *settings = &element->discretization->settings;
  const int dim = element->discretization->space.dim;
  const sb_terms terms = in->terms & (side == SB_INTERIOR ? SB_VISCOUS | SB_COUPLING : SB_NITSCHE);
  const bool loaded = (in->terms & SB_LOAD) && (side != SB_INTERIOR || settings->problem->force);
  sb_element_move(element, position, side);
  if (!terms && !loaded && !in->lifted)
    return;
  functionals f = {0};
  for (int q = 0; q < element->points; q++) {
    sb_element_visit(element, q);
    if (loaded)
      add_load(in, q, &f);
    if (in->lifted)
      add_lifting(in, &f);
    if (terms)
      (side == SB_INTERIOR ? tabulate_interior : tabulate_wall)(in, q, &f);
  }
  const double stress = sb_stress_factor(settings);
  if (terms & SB_VISCOUS)
    add_product(&in->strain, &in->strain, element->points * sb_strain_count(dim, settings->form),
                stress, true, &in->a);
  if (terms & SB_COUPLING) {
    add_product(&in->pressure, &in->divergence, element->points, -1, false, &in->b);
    add_product(&in->pressure, &in->pressure, element->points, 1 / stress, true, &in->q);
  }
  if (terms & SB_NITSCHE) {
    add_product(&in->trace, &in->reaction, element->points * dim, 1, true, &in->a);
    add_product(&in->reaction, &in->trace, element->points * dim, 1, true, &in->a);
  }
}

static void clear(const sb_local_matrix *matrix) {
  memset(matrix->value, 0, (size_t)matrix->rows * matrix->stride * sizeof(double));
}

static void gather_lifting(sb_integrals *in, const sb_index position[SB_MAX_DIM]) {
  sb_element *element = &in->element;
  const sb_discretization *discretization = element->discretization;
  in->lifted = (in->terms & SB_LOAD) && discretization->normal[0] &&
               sb_element_on_wall(&discretization->space, position);
  sb_element_move(element, position, SB_INTERIOR);
  for (int c = 0; c < discretization->space.dim && in->lifted; c++)
    sb_element_gather(element, &element->velocity[c], NULL, in->lifting);
}

void sb_integrate(sb_integrals *integrals, const sb_index position[SB_MAX_DIM]) {
  const sb_space *space = &integrals->element.discretization->space;
  clear(&integrals->a);
  clear(&integrals->b);
  clear(&integrals->q);
  memset(integrals->f, 0, (size_t)integrals->element.velocity_count * sizeof(double));
  memset(integrals->g, 0, (size_t)integrals->element.pressure.count * sizeof(double));
  gather_lifting(integrals, position);
  integrate_part(integrals, position, SB_INTERIOR);
  for (int side = 0; side < 2 * space->dim; side++)
    if (sb_element_touches(space, position, side))
      integrate_part(integrals, position, side);
  mirror_upper(&integrals->a);
  mirror_upper(&integrals->q);
}
