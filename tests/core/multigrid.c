#include "tests/check.h"

#include "core/discretization/coarsening.h"
#include "core/discretization/nodes.h"
#include "core/linalg/product.h"
#include "core/multigrid/cycle.h"
#include "core/multigrid/galerkin.h"
#include "core/multigrid/incomplete.h"
#include "core/multigrid/interiors.h"
#include "core/multigrid/transfer.h"

#include <omp.h>

static double *product_of(const sb_csr *matrix, const double *x) {
  double *y = random_vector(matrix->rows, 9);
  sb_csr_multiply(matrix, x, y);
  return y;
}

static void assemble_stencils(const sb_discretization *d, sb_unknowns unknowns,
                              sb_grid_matrix *matrix) {
  const sb_weak_form form = unknowns == SB_ON_PRESSURE ? sb_pressure_mass_form(SB_OVER_VISCOSITY)
                                                       : sb_form_on(unknowns, d->momentum);
  ASSERT_OK(sb_assemble_stencils(program_arena(), d, &form, NULL, matrix));
}

static void assert_same_matrix(const sb_grid_matrix *stencils, const sb_csr *expected) {
  const double *x = random_vector(expected->rows, 1);
  double *y = random_vector(expected->rows, 2);
  sb_csr listed;
  sb_grid_multiply(stencils, x, y);
  ASSERT_OK(sb_grid_rows(program_arena(), stencils, NULL, expected->rows, &listed));
  ck_assert_double_lt(distance(expected->rows, y, product_of(expected, x)), 1e-12);
  ck_assert_double_lt(distance(expected->rows, product_of(&listed, x), y), 1e-13);
}

/* Against general sparse products. */
START_TEST(stencils_and_their_levels_are_the_assembled_matrices) {
  const bool solid = _i == FIRST_SOLID_PROBLEM;
  sb_settings settings = hard_problem(_i, solid ? 2 : 1 + _i, solid ? 3 : 13 - 2 * _i);
  settings.grading = 1 + _i % 2 * 9;
  const sb_system *system = assembled(&settings);
  sb_discretization coarse;
  sb_csr curl;
  sb_csr expected[] = {[SB_ON_VELOCITY] = system->blocks.a, [SB_ON_PRESSURE] = system->blocks.q};
  if (!solid) {
    ASSERT_OK(sb_curl_matrix(program_arena(), system->discretization, &curl));
    ASSERT_OK(sb_csr_sandwich(program_arena(), &curl, &system->blocks.a, &expected[SB_ON_STREAM]));
  }
  ASSERT_OK(sb_coarsen(program_arena(), system->discretization, _i % 2 ? 2.1 : INFINITY, &coarse));
  for (sb_unknowns unknowns = 0; unknowns <= SB_ON_PRESSURE; unknowns += 1 + solid) {
    sb_grid_matrix levels[2] = {0};
    sb_csr p;
    sb_csr galerkin;
    assemble_stencils(system->discretization, unknowns, &levels[0]);
    assert_same_matrix(&levels[0], &expected[unknowns]);
    ASSERT_OK(sb_grid_matrix_split(program_arena(), system->discretization, unknowns,
                                   &expected[unknowns], &levels[1]));
    assert_same_matrix(&levels[1], &expected[unknowns]);
    levels[1] = (sb_grid_matrix){0};
    ASSERT_OK(sb_layout_create(program_arena(), &coarse, unknowns, &levels[1].layout));
    ASSERT_OK(sb_prolongation(program_arena(), &levels[0].layout, &levels[1].layout, &p));
    ASSERT_OK(sb_galerkin_product(program_arena(), &levels[0], &p, &levels[1]));
    ASSERT_OK(sb_csr_sandwich(program_arena(), &p, &expected[unknowns], &galerkin));
    assert_same_matrix(&levels[1], &galerkin);
  }
  sb_system free_system;
  const double *x = random_vector(system->saddle.rows, 3);
  sb_blocks load;
  ASSERT_OK(sb_assemble_load(program_arena(), system->discretization, &load));
  static const sb_storage storages[] = {SB_LEAN, SB_MATRIX_FREE, SB_BY_STENCILS};
  for (int i = 0; i < SB_COUNT(storages); i++) {
    ASSERT_OK(sb_system_matrix_free(program_arena(), system->discretization, storages[i], &load,
                                    &free_system));
    ck_assert_double_lt(
        distance(system->saddle.rows, applied(&free_system.saddle, x), applied(&system->saddle, x)),
        1e-12);
    ck_assert_double_lt(distance(system->n_p, applied(&free_system.q, x), applied(&system->q, x)),
                        1e-12);
  }
  ck_assert_double_lt(distance(system->saddle.rows, free_system.rhs, system->rhs), 1e-13);
}
END_TEST

/* Meshes of several slabs, and the widest stencils. The last is large enough for the assembled
 * system to use them. */
START_TEST(slabs_and_high_degrees_give_the_same_product) {
  static const struct {
    const char *name;
    int degree, elements;
  } meshes[] = {
      {"annulus", 1, 70}, {"annulus", 8, 3}, {"cube", 1, 10}, {"cube", 4, 1}, {"cavity", 3, 78}};
  const sb_settings settings =
      case_settings(meshes[_i].name, meshes[_i].degree, meshes[_i].elements);
  const sb_system *system = assembled(&settings);
  const double *x = random_vector(system->n_u, 1);
  sb_grid_matrix matrix;
  assemble_stencils(system->discretization, SB_ON_VELOCITY, &matrix);
  const sb_operator stencils = sb_grid_operator(&matrix);
  ck_assert_double_lt(
      distance(system->n_u, applied(&stencils, x), product_of(&system->blocks.a, x)), 1e-12);
  ck_assert_double_lt(
      distance(system->n_u, applied(&system->a, x), product_of(&system->blocks.a, x)), 1e-14);
}
END_TEST

static sb_index fixed_layers(const sb_grid_matrix *matrix, const sb_grid *grid, int field,
                             int side) {
  (void)matrix;
  return grid->basis[field][side / 2] == SB_HIGH;
}

START_TEST(three_fields_in_turn_are_symmetric) {
  sb_settings settings;
  sb_discretization d;
  sb_grid_matrix matrix;
  sb_interiors *interiors = NULL;
  ASSERT_OK(read_problem(sheared_box, "", &settings));
  settings.elements = 3;
  ASSERT_OK(sb_discretize(program_arena(), &settings, &d));
  assemble_stencils(&d, SB_ON_VELOCITY, &matrix);
  ASSERT_OK(sb_interiors_create(program_arena(), &matrix, fixed_layers, &interiors));
  double *images[] = {random_vector(d.n_u, 1), random_vector(d.n_u, 2)};
  for (int i = 0; i < 2; i++)
    sb_interiors_solve(interiors, true, images[i], images[i]);
  ASSERT_CLOSE(sb_dot(d.n_u, random_vector(d.n_u, 1), images[1]),
               sb_dot(d.n_u, random_vector(d.n_u, 2), images[0]), 1e-10);
}
END_TEST

START_TEST(cycles_with_strips_are_symmetric) {
  const sb_settings settings = case_settings(_i ? "pipe" : "cylinder", 2 - _i, _i ? 3 : 12);
  sb_discretization d;
  sb_grid_matrix matrix;
  sb_operator cycle;
  ASSERT_OK(sb_discretize(program_arena(), &settings, &d));
  assemble_stencils(&d, _i ? SB_ON_VELOCITY : SB_ON_STREAM, &matrix);
  ASSERT_OK(sb_multigrid_create(program_arena(), &matrix, SB_PLAIN_CYCLE, &cycle));
  const double *x = random_vector(cycle.rows, 1);
  const double *y = random_vector(cycle.rows, 2);
  ASSERT_CLOSE(sb_dot(cycle.rows, x, applied(&cycle, y)), sb_dot(cycle.rows, y, applied(&cycle, x)),
               1e-9);
}
END_TEST

static double spline_at(const sb_bspline *basis, const double *coefficients, double xi) {
  const sb_index first = sb_bspline_first(basis, xi);
  double values[1][SB_MAX_ORDER];
  sb_bspline_evaluate(basis, first, xi, 0, values);
  return sb_dot(basis->degree + 1, values[0], coefficients + first);
}

START_TEST(knot_insertion_keeps_the_function) {
  const sb_mesh mesh = {.dim = 2,
                        .degree = 1 + _i,
                        .elements = {2 + _i},
                        .points = 3 + _i,
                        .breaks = {{1, &(sb_break){0.3, 1}}},
                        .grading = 7};
  sb_axis axes[2];
  ASSERT_OK(sb_axis_create(program_arena(), &mesh, 0, &axes[0]));
  ASSERT_OK(sb_axis_coarsen(program_arena(), &axes[0], INFINITY, &axes[1]));
  ck_assert_int_eq(axes[1].elements, 2 + _i);
  for (int basis = 0; basis < SB_BASIS_COUNT; basis++) {
    const double *coarse = random_vector(axes[1].basis[basis].count, 1);
    sb_csr insertion;
    ASSERT_OK(sb_knot_insertion(program_arena(), &axes[0].basis[basis], &axes[1].basis[basis],
                                &insertion));
    for (int i = 0; i <= 20; i++)
      ck_assert_double_eq_tol(
          spline_at(&axes[0].basis[basis], product_of(&insertion, coarse), i / 20.0),
          spline_at(&axes[1].basis[basis], coarse, i / 20.0), 1e-13);
  }
}
END_TEST

/* IC(0) of a Kronecker product of bands drops nothing. */
START_TEST(ic0_inverts_a_kronecker_product) {
  const sb_settings settings = case_settings(_i % 2 ? "cube" : "square", 1 + _i, _i % 2 ? 3 : 11);
  const sb_system *system = assembled(&settings);
  const sb_index *size = system->discretization->patches->space.pressure.size;
  const double *x = random_vector(system->n_p, 1);
  double *y = random_vector(system->n_p, 2);
  sb_grid_matrix mass;
  sb_incomplete factor;
  assemble_stencils(system->discretization, SB_ON_PRESSURE, &mass);
  ASSERT_OK(sb_incomplete_create(program_arena(), mass.stencils, mass.layout.grids, 0,
                                 &(sb_box){.size = {size[0], size[1], size[2]}}, &factor));
  ck_assert(
      sb_incomplete_factor(&factor, 0, allocated(sb_incomplete_work(&factor), sizeof(double))));
  sb_gather(mass.layout.links, applied(&system->q, x), mass.x);
  sb_incomplete_solve(&factor, mass.x, mass.y);
  sb_layout_collect(&mass.layout, mass.y, y);
  ck_assert_double_lt(distance(system->n_p, y, x),
                      1e-4); /* single precision, times the factor's condition */
}
END_TEST

START_TEST(multigrid_takes_few_steps_on_any_domain) {
  static const char *const trapezoid = "2\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n2 0 4 4\n0 1 0 1\n1 1 1 1\n";
  static const char *const names[] = {"cylinder", "sinker", "step"};
  sb_settings settings;
  if (_i < SB_COUNT(names))
    settings = case_settings(names[_i], 2, _i == 1 ? 45 : 21);
  else {
    ASSERT_OK(read_problem(trapezoid, "[force]\nx = -y\ny = x\n", &settings));
    settings.elements = 48;
  }
  const int steps = solved(&settings, "stream(mg)")->report.iterations;
  ck_assert(steps > 3 && steps <= 12);
  ck_assert_int_le(
      solved(&settings, "mg")->report.iterations,
      (int)(1.3 *
            solved(&settings, "gmres(triangular(cholesky, fd), restart=200)")->report.iterations));
}
END_TEST

START_TEST(the_cycle_is_symmetric_and_threads_change_no_stencil) {
  const sb_settings settings = hard_problem(_i ? FIRST_SOLID_PROBLEM : 0, 2 - _i, _i ? 6 : 24);
  sb_discretization d;
  double *images[2];
  sb_operator cycle;
  ASSERT_OK(sb_discretize(program_arena(), &settings, &d));
  const double *x = random_vector(d.n_u, 1);
  const double *y = random_vector(d.n_u, 2);
  for (int threads = 1; threads <= 2; threads++) {
    sb_grid_matrix *matrix = allocated(1, sizeof *matrix);
    omp_set_num_threads(threads);
    assemble_stencils(&d, SB_ON_VELOCITY, matrix);
    images[threads - 1] = random_vector(d.n_u, 3);
    sb_grid_multiply(matrix, x, images[threads - 1]);
    ASSERT_OK(sb_multigrid_create(program_arena(), matrix, SB_PLAIN_CYCLE, &cycle));
  }
  ck_assert_double_eq(distance(d.n_u, images[0], images[1]), 0);
  ASSERT_CLOSE(sb_dot(d.n_u, x, applied(&cycle, y)), sb_dot(d.n_u, y, applied(&cycle, x)), 1e-10);
}
END_TEST

START_TEST(stream_chooses_its_block) {
  json_t *records =
      records_of(SHELL(0, "$S solve --case cavity,step -k 1 -n 4,48 --solver stream --json").out);
  FOR_EACH (record, records)
    ck_assert_str_eq(sb_text(record, "recipe"), record_index < 2    ? "stream(fd)"
                                                : record_index == 2 ? "stream(cholesky)"
                                                                    : "stream(mg)");
  ck_assert_int_eq(json_array_size(records), 4);
}
END_TEST

SUITE({&stencils_and_their_levels_are_the_assembled_matrices, HARD_PROBLEMS},
      {&slabs_and_high_degrees_give_the_same_product, 5}, {&three_fields_in_turn_are_symmetric},
      {&cycles_with_strips_are_symmetric, 2}, {&knot_insertion_keeps_the_function, 8},
      {&ic0_inverts_a_kronecker_product, 3}, {&multigrid_takes_few_steps_on_any_domain, 4},
      {&the_cycle_is_symmetric_and_threads_change_no_stencil, 2}, {&stream_chooses_its_block})
