/* One weak form in every storage, against the oracle. */
#include "tests/check.h"

#include "core/discretization/element.h"
#include "core/discretization/nodes.h"
#include "core/linalg/cholesky.h"
#include "core/linalg/ilu0.h"
#include "tests/oracle.h"

/* (w·∇)u·v, and max(−w·m, 0) [u]·v on the faces. */
static void convect(const sb_point *at, const sb_state *restrict u, sb_state *restrict flux) {
  (void)at;
  for (int i = 0; i < SB_MAX_DIM; i++)
    for (int j = 0; j < SB_MAX_DIM; j++)
      flux->value[i] += oracle_wind[j] * u->gradient[i][j];
}

static void upwind(const sb_face_values *face, sb_state *restrict flux) {
  sb_lanes inflow = {0};
  for (int j = 0; j < SB_MAX_DIM; j++)
    inflow -= oracle_wind[j] * face->at->normal[j];
  for (int lane = 0; lane < SB_LANES; lane++)
    inflow[lane] = fmax(inflow[lane], 0);
  for (int i = 0; i < SB_MAX_DIM; i++)
    flux->value[i] += inflow * (face->u->value[i] - face->u_beyond->value[i]);
}

static const sb_term wind = {.name = "wind", .inside = convect, .on_face = upwind};

static sb_system_cache *cache_of(const sb_settings *settings, weather air) {
  sb_system_cache *cache = NULL;
  ASSERT_OK(sb_system_cache_create(program_arena(), settings, &cache));
  if (air == WINDY)
    ASSERT_OK(sb_add_term(&cache->discretization.momentum, &wind));
  return cache;
}

static void assert_same(const char *what, sb_storage storage, sb_index n, const double *found,
                        const double *expected) {
  double worst = 0;
  double largest = 0;
  for (sb_index i = 0; i < n; i++) {
    ck_assert(isfinite(found[i]));
    worst = fmax(worst, fabs(found[i] - expected[i]));
    largest = fmax(largest, fabs(expected[i]));
  }
  ck_assert_msg(worst <= 1e-11 * largest, "%s in storage %d is off by %g of %g", what, storage,
                worst, largest);
}

static void assert_every_storage_is_the_oracle(sb_system_cache *cache, weather air) {
  const sb_discretization *d = &cache->discretization;
  const sb_index n = d->n_u + d->n_p;
  const double *x = random_vector(n, 1);
  double *rhs = oracle_residual(d, air, allocated((size_t)n, sizeof(double)));
  double *product = oracle_residual(d, air, x);
  const double *mass_product = oracle_mass_product(d, x);
  sb_scale(n, -1, rhs, rhs);
  sb_axpby(n, 1, rhs, 1, product);
  for (sb_storage storage = 0; storage < SB_STORAGES; storage++) {
    const sb_system *system = NULL;
    ASSERT_OK(sb_cached_system(cache, storage, &system));
    const double *found = applied(&system->saddle, x);
    ck_assert(system->symmetric == (air == CALM));
    assert_same("the load", storage, n, system->rhs, rhs);
    assert_same("the momentum", storage, d->n_u, found, product);
    assert_same("the divergence", storage, d->n_p, found + d->n_u, product + d->n_u);
    assert_same("the mass", storage, d->n_p, applied(&system->q, x), mass_product);
    if (storage != SB_ASSEMBLED)
      continue;
    double *by_rows = random_vector(d->n_u, 2);
    sb_csr_multiply(&system->blocks.a, x, by_rows);
    ck_assert(system->blocks.a.symmetric == (air == CALM));
    assert_same("the rows", storage, d->n_u, by_rows, applied(&system->a, x));
  }
}

START_TEST(every_storage_is_the_oracle_on_hard_problems) {
  const int which = _i / 2;
  const weather air = _i % 2;
  const bool solid = which == FIRST_SOLID_PROBLEM;
  const int degree = 1 + (solid ? _i % 2 : which);
  sb_settings settings = hard_problem(which, degree, solid ? 4 - degree : 13 - 2 * degree);
  settings.grading = which % 2 ? 10 : 1;
  settings.reaction = which % 2 == _i % 2 ? 0 : 70;
  assert_every_storage_is_the_oracle(cache_of(&settings, air), air);
}
END_TEST

START_TEST(every_storage_is_the_oracle_on_a_sheared_box) {
  sb_settings settings;
  ASSERT_OK(read_problem(sheared_box, "[force]\nx = y\n[boundary.2]\ntype = outflow\ny = 1\n",
                         &settings));
  settings.elements = 2;
  settings.nu = 0.3;
  settings.reaction = 40;
  assert_every_storage_is_the_oracle(cache_of(&settings, _i), _i);
}
END_TEST

START_TEST(every_storage_is_the_oracle_where_the_reaction_varies) {
  const char *geometry = _i ? read_text("docs/examples/duct.txt") : mirrored_bend;
  sb_settings settings;
  ASSERT_OK(read_problem(
      geometry, "viscosity = 2 + sin(y)\nreaction = 90 * max(0, sin(5 * x + y))\n[force]\nx = y\n",
      &settings));
  settings.elements = _i ? 2 : 9;
  assert_every_storage_is_the_oracle(cache_of(&settings, CALM), CALM);
}
END_TEST

static void assert_solves_the_oracle(sb_system_cache *cache, const char *solver, int most) {
  sb_run run;
  ASSERT_OK(sb_run_with_cache(program_arena(), cache, recipe_of(solver), &SB_DEFAULT_SOLVER_OPTIONS,
                              &run));
  const sb_index n = run.system.saddle.rows;
  const double residual = sb_norm(n, oracle_residual(&cache->discretization, WINDY, run.solution));
  ck_assert_msg(residual < 1e-10 * sb_norm(n, run.system.rhs), "%s leaves %g", solver, residual);
  /* GMRES would get there with the factors of the transpose too, but slowly. */
  ck_assert_msg(run.report.iterations <= most, "%s takes %d iterations", solver,
                run.report.iterations);
}

/* The assembled system multiplies by sliced rows on the first mesh, and by stencils on the second.
 */
START_TEST(an_unsymmetric_system_is_factored_on_both_sides_of_the_switch) {
  const sb_settings settings = case_settings("cavity", 8, _i ? 33 : 6);
  sb_system_cache *cache = cache_of(&settings, WINDY);
  const sb_system *system = NULL;
  ASSERT_OK(sb_cached_system(cache, SB_ASSEMBLED, &system));
  ck_assert((system->a.apply == sb_grid_operator(allocated(1, sizeof(sb_grid_matrix))).apply) ==
            _i);
  assert_solves_the_oracle(cache, "umfpack", 6);
  assert_solves_the_oracle(cache, "gmres(ilut(drop=1e-12))", 6);
}
END_TEST

START_TEST(the_blocks_and_the_cycle_take_an_unsymmetric_matrix) {
  const sb_settings settings = hard_problem(_i ? FIRST_SOLID_PROBLEM : 0, 2, _i ? 2 : 8);
  sb_system_cache *cache = cache_of(&settings, WINDY);
  assert_solves_the_oracle(cache, "gmres(augmented(lu, lu))", 25);
  assert_solves_the_oracle(cache, "gmres(triangular(mg, commutator(lu)), restart=200)", 100);
  assert_solves_the_oracle(cache, "stream(mg)", _i ? 100 : 16);
  if (!_i)
    assert_solves_the_oracle(cache, "stream(lu)", 4);
}
END_TEST

/* With no fill to drop, it is the complete factorization. */
START_TEST(ilu0_inverts_a_band) {
  enum { ROWS = 9, REACH = 2 };
  sb_csr band;
  sb_ilu0 ilu;
  sb_index entries = 0;
  const double *values = random_vector(ROWS * ROWS, 3);
  ASSERT_OK(sb_csr_create(program_arena(), ROWS, ROWS, (int64_t)ROWS * ROWS, &band));
  for (sb_index i = 0; i < ROWS; i++) {
    for (sb_index j = SB_MAX(i - REACH, 0); j <= SB_MIN(i + REACH, ROWS - 1); j++) {
      band.column[entries] = j;
      band.value[entries++] = i == j ? 4 : values[i * ROWS + j];
    }
    band.start[i + 1] = entries;
  }
  double product[ROWS];
  sb_csr_multiply(&band, values, product);
  ASSERT_OK(sb_ilu0_create(program_arena(), &band, &ilu));
  ck_assert_int_eq(sb_ilu0_factor(&ilu, band.value, 0), ROWS);
  sb_ilu0_solve(&ilu, product, product);
  ck_assert_double_lt(distance(ROWS, product, values), 1e-14);
  ck_assert(sb_ilu0_is_positive(&ilu));
  *sb_csr_find(&band, 5, 5) = -9;
  ck_assert_int_eq(sb_ilu0_factor(&ilu, band.value, 0), ROWS);
  ck_assert(!sb_ilu0_is_positive(&ilu));
  *sb_csr_find(&band, 0, 0) = 0;
  ck_assert_int_eq(sb_ilu0_factor(&ilu, band.value, 0), 0);
}
END_TEST

START_TEST(what_needs_symmetry_refuses_a_matrix_without_it) {
  static const char *const refused[] = {"none",
                                        "diag",
                                        "stream(cholesky)",
                                        "gmres(triangular(cholesky, fd))",
                                        "gmres(triangular(ic0, fd))",
                                        "gmres(triangular(cg(jacobi), fd))",
                                        "gmres(augmented(cholesky, fd))"};
  const sb_settings settings = case_settings("cavity", 2, 6);
  sb_system_cache *cache = cache_of(&settings, WINDY);
  sb_run run;
  for (int i = 0; i < SB_COUNT(refused); i++) {
    const sb_status status = sb_run_with_cache(program_arena(), cache, recipe_of(refused[i]),
                                               &SB_DEFAULT_SOLVER_OPTIONS, &run);
    ck_assert_msg(status == SB_BAD_INPUT, "%s took it", refused[i]);
    ASSERT_HAS(sb_error_message(), "needs a symmetric matrix");
  }
}
END_TEST

/* u_x ∂_x v_x + v_x ∂_x u_x */
static void mix_orders(const sb_point *at, const sb_state *restrict u, sb_state *restrict flux) {
  (void)at;
  flux->gradient[0][0] += u->value[0];
  flux->value[0] += u->gradient[0][0];
}

static void stick(const sb_face_values *face, sb_state *restrict flux) {
  flux->value[0] += face->u->value[0] - face->u_beyond->value[0];
}

START_TEST(a_fit_refuses_a_term_that_it_cannot_see) {
  static const sb_term terms[] = {{.name = "wind", .inside = convect},
                                  {.name = "mixed", .symmetric = true, .inside = mix_orders},
                                  {.name = "friction", .symmetric = true, .on_face = stick}};
  const sb_settings settings = case_settings("annulus", 2, 4);
  sb_system_cache *cache = cache_of(&settings, CALM);
  sb_run run;
  ASSERT_OK(sb_add_term(&cache->discretization.momentum, &terms[_i]));
  ASSERT_FAILS(sb_run_with_cache(program_arena(), cache, recipe_of("gmres(triangular(fd, fd))"),
                                 &SB_DEFAULT_SOLVER_OPTIONS, &run),
               SB_BAD_INPUT, text_of("fd cannot fit the %s term", terms[_i].name));
}
END_TEST

static void weigh(const sb_point *at, const sb_state *restrict t, sb_state *restrict flux) {
  (void)at;
  flux->value[0] += t->value[0];
}

static void conduct(const sb_point *at, const sb_state *restrict t, sb_state *restrict flux) {
  (void)at;
  for (int j = 0; j < SB_MAX_DIM; j++)
    flux->gradient[0][j] += t->gradient[0][j];
}

static sb_csr scalar_matrix(const sb_discretization *d, const sb_term *term) {
  const sb_weak_form form = sb_form_of_term(SB_ON_SCALAR, term);
  sb_grid_matrix stencils;
  sb_csr rows;
  ASSERT_OK(sb_assemble_stencils(program_arena(), d, &form, NULL, &stencils));
  ASSERT_OK(sb_grid_rows(program_arena(), &stencils, NULL, stencils.layout.rows, &rows));
  return rows;
}

/* Adds ∫ (w·x) φ for the scalar functions of an element, and returns its volume. */
static double add_linear_load(sb_element *e, sb_links nodes, double *load) {
  const sb_axis *axis = e->patch->space.axis;
  const sb_local_field local = {.order = {axis[0].basis[SB_HIGH].degree + 1,
                                          axis[1].basis[SB_HIGH].degree + 1,
                                          axis[2].basis[SB_HIGH].degree + 1}};
  const sb_index size[] = {axis[0].basis[SB_HIGH].count, axis[1].basis[SB_HIGH].count,
                           axis[2].basis[SB_HIGH].count};
  double volume = 0;
  for (int q = 0; q < e->points; q++) {
    sb_element_visit(e, q);
    volume += e->point.weight;
    for (int a = 0; a < local.order[0] * local.order[1] * local.order[2]; a++) {
      double value = e->point.weight * sb_dot(SB_MAX_DIM, oracle_wind, e->point.map.x);
      sb_index index[SB_MAX_DIM];
      sb_element_index(e, &local, a, index);
      for (int d = 0; d < SB_MAX_DIM; d++)
        value *= e->along[d]->shape[SB_HIGH][e->q[d]][0][index[d] - e->along[d]->first];
      load[sb_link_target(sb_link_at(nodes, sb_flat_index(size, index)))] += value;
    }
  }
  return volume;
}

/* The maps are quadratic, so the space holds T = w·x. Three patches share two sides. */
START_TEST(a_scalar_field_holds_a_linear_function_across_patches) {
  const sb_settings settings = hard_problem(_i ? FIRST_SOLID_PROBLEM : 0, 2, 3);
  const sb_discretization *d = &cache_of(&settings, CALM)->discretization;
  const sb_csr mass =
      scalar_matrix(d, &(sb_term){.name = "mass", .symmetric = true, .inside = weigh});
  const sb_csr stiffness =
      scalar_matrix(d, &(sb_term){.name = "conduction", .symmetric = true, .inside = conduct});
  double *work = allocated((size_t)mass.rows, sizeof *work);
  double volume = 0;
  sb_nodes nodes;
  sb_element element;
  sb_operator inverse;
  ck_assert_int_eq(mass.rows, (3 * 6 - 2) * (d->dim == 2 ? 6 : 36));
  ASSERT_OK(sb_scalar_nodes_create(program_arena(), d, &nodes));
  ASSERT_OK(sb_element_create(program_arena(), d->patches, &element));
  for (int p = 0; p < d->patch_count; p++)
    for (sb_index number = 0; number < sb_element_count(&d->patches[p].space); number++) {
      sb_index position[SB_MAX_DIM];
      sb_element_use(&element, &d->patches[p]);
      sb_element_position(&d->patches[p].space, number, position);
      sb_element_move(&element, position, SB_INTERIOR);
      volume += add_linear_load(&element, nodes.patches[p], work);
    }
  ASSERT_OK(sb_cholesky_operator(program_arena(), &mass, NULL, &inverse));
  const double *temperature = applied(&inverse, work);
  sb_csr_multiply(&stiffness, temperature, work);
  ASSERT_CLOSE(sb_dot(mass.rows, temperature, work),
               sb_dot(d->dim, oracle_wind, oracle_wind) * volume, 1e-9);
}
END_TEST

SUITE({&every_storage_is_the_oracle_on_hard_problems, 2 * HARD_PROBLEMS},
      {&every_storage_is_the_oracle_on_a_sheared_box, 2},
      {&every_storage_is_the_oracle_where_the_reaction_varies, 2},
      {&an_unsymmetric_system_is_factored_on_both_sides_of_the_switch, 2},
      {&the_blocks_and_the_cycle_take_an_unsymmetric_matrix, 2}, {&ilu0_inverts_a_band},
      {&what_needs_symmetry_refuses_a_matrix_without_it},
      {&a_fit_refuses_a_term_that_it_cannot_see, 3},
      {&a_scalar_field_holds_a_linear_function_across_patches, 2})
