#include "tests/check.h"

#include "core/fields/stream_function.h"
#include "core/linalg/compose.h"
#include "core/linalg/vector.h"
#include "core/solvers/vocabulary.h"

/* The names of the solvers that have a preconditioner, in turn, then NULL. */
static const char *solver_at(int position) {
  return same_text(sb_solver_name_at(position)->name, "none") ? NULL
                                                              : sb_solver_name_at(position)->name;
}

/* The residual by the assembled matrices, whatever the solver used. */
static double true_residual(const sb_system *system, const double *x) {
  return distance(system->saddle.rows, applied(&system->saddle, x), system->rhs);
}

static void assert_all_agree(const sb_settings *settings) {
  const sb_run *direct = solved(settings, "umfpack");
  const sb_system *system = &direct->system;
  ck_assert_double_lt(direct->report.norms.div_max,
                      1e-12 * (direct->report.norms.solution.velocity_h1 +
                               direct->report.norms.solution.pressure_l2));
  for (int i = 0; solver_at(i); i++) {

    const sb_run *run = solved(settings, solver_at(i));
    const double *pressure = run->solution + system->n_u;
    ck_assert_double_lt(true_residual(system, run->solution), 1.05e-12);
    ck_assert_double_eq(run->report.history[run->report.iterations], run->report.residual);
    ck_assert_double_lt(distance(system->n_u, run->solution, direct->solution), 1e-8);
    ASSERT_CLOSE(run->report.norms.solution.pressure_l2, direct->report.norms.solution.pressure_l2,
                 1e-7);
    ck_assert_double_eq_tol(sb_dot(system->n_p, system->pressure_weights, pressure), 0,
                            1e-13 * sb_norm(system->n_p, pressure));
  }
}

START_TEST(all_solvers_agree_on_every_case) {
  sb_settings settings = case_settings(sb_case_name_at(_i / 2), 2, 7);
  settings.elements = settings.problem->domain.dim == 2 ? 7 : 3;
  settings.form = _i % 2;
  assert_all_agree(&settings);
}
END_TEST

START_TEST(all_solvers_agree_with_flow_through_the_walls) {
  sb_settings settings;
  ASSERT_OK(read_problem((const char *[]){wavy_channel, mirrored_bend, sheared_box}[_i],
                         "[force]\nx = y\n[boundary]\nx = 1 + y^2\ny = sin(x)\n", &settings));
  settings.elements = 3;
  assert_all_agree(&settings);
}
END_TEST

static void assert_optimal_orders(sb_settings settings, const char *solver) {
  const sb_norm_set coarse = solved(&settings, solver)->report.norms.error;
  settings.elements *= 2;
  const sb_norm_set fine = solved(&settings, solver)->report.norms.error;
  ck_assert_double_gt(log2(coarse.velocity_h1 / fine.velocity_h1), settings.degree - 0.25);
  ck_assert_double_gt(log2(coarse.velocity_l2 / fine.velocity_l2), settings.degree + 0.65);
  ck_assert_double_gt(log2(coarse.pressure_l2 / fine.pressure_l2), settings.degree + 0.5);
}

START_TEST(errors_fall_at_the_optimal_orders) {
  static const struct {
    const char *name;
    int degree, elements;
  } runs[] = {{"square", 1, 32},  {"square", 2, 8},         {"square", 4, 8},
              {"annulus", 3, 16}, {"annulus-polar", 2, 16}, {"cube", 2, 6}};
  sb_settings settings =
      case_settings(runs[_i / 2].name, runs[_i / 2].degree, runs[_i / 2].elements);
  settings.form = _i % 2;
  assert_optimal_orders(settings, "fd");
}
END_TEST

/* The exact pressure has a mean, and the first map a knot where it is only C¹. */
START_TEST(users_problems_converge_at_the_optimal_orders) {
  sb_settings settings;
  const char *flow = "x = sin(x) * cos(y)\ny = -cos(x) * sin(y)\n";
  ASSERT_OK(read_problem(_i ? mirrored_bend : wavy_channel,
                         text_of("viscosity = 0.5\n[force]\nx = 2*nu*sin(x)*cos(y) + exp(x)\ny = "
                                 "-2*nu*cos(x)*sin(y) + 2*y\n"
                                 "[boundary]\n%s[exact]\n%sp = exp(x) + y^2\n",
                                 flow, flow),
                         &settings));
  settings.degree = 3;
  settings.cpen = 20;
  settings.elements = 8;
  assert_optimal_orders(settings, "stream");
}
END_TEST

START_TEST(poiseuille_flow_is_exact) {
  sb_settings settings;
  ASSERT_OK(read_problem(
      unit_square,
      "[boundary.1]\nx = y*(1-y)\n[boundary.2]\nx = y*(1-y)\n[exact]\nx = y*(1-y)\np = -2*x\n",
      &settings));
  const sb_norm_set error = solved(&settings, "umfpack")->report.norms.error;
  ck_assert_double_lt(error.velocity_l2 + error.pressure_l2, 1e-13);
  ck_assert_double_lt(error.velocity_h1, 1e-12);
}
END_TEST

START_TEST(the_velocity_does_not_depend_on_the_viscosity) {
  const char *solver = solver_at(_i);
  sb_settings settings = case_settings("cavity", 2, 8);
  const sb_run *unit = solved(&settings, solver);
  /* At the mantle's viscosity the plain residual alone is met by a velocity with any divergence. */
  /* Powers of four change no rounding, on which the count of ideal-diag depends. */
  const double viscosities[] = {0x1p-26, 0x1p10, 0x1p70};
  for (int i = 0; i < SB_COUNT(viscosities); i++) {
    settings.nu = viscosities[i];
    const sb_run *run = solved(&settings, solver);
    ck_assert_int_eq(run->report.iterations, unit->report.iterations);
    ck_assert_double_lt(distance(unit->system.n_u, run->solution, unit->solution), 1e-9);
    ASSERT_CLOSE(run->report.norms.solution.pressure_l2,
                 settings.nu * unit->report.norms.solution.pressure_l2, 1e-8);
  }
}
END_TEST

START_TEST(matrix_free_solvers_work_at_every_degree) {
  static const char *const names[] = {"cavity", "square", "annulus", "annulus-polar"};
  for (int i = 0; i < 2 * SB_COUNT(names); i++) {
    sb_settings settings = case_settings(names[i / 2], _i + 1, 1 + i);
    settings.form = i % 2;
    const sb_run *stream = solved(&settings, "stream");
    const sb_run *fd = solved(&settings, "fd");
    ck_assert_int_le(stream->report.iterations, 25);
    ck_assert_int_le(fd->report.iterations, 100);
    ASSERT_CLOSE(fd->report.norms.solution.velocity_h1, stream->report.norms.solution.velocity_h1,
                 1e-7);
  }
}
END_TEST

START_TEST(their_iterations_do_not_grow_with_the_mesh) {
  sb_settings settings = case_settings(_i / 2 ? "annulus" : "cavity", 3, 16);
  const char *solver = _i % 2 ? "fd" : "stream(fd)";
  const int coarse = solved(&settings, solver)->report.iterations;
  settings.elements = 96;
  ASSERT_CLOSE(solved(&settings, solver)->report.iterations, coarse, 0.25);
}
END_TEST

START_TEST(a_solve_that_stops_short_says_why) {
  const sb_settings settings = case_settings("square", 2, 8);
  const sb_recipe *solver = recipe_of((const char *[]){"ideal", "gmres-ilut", "fd", "stream"}[_i]);
  sb_run run;
  ASSERT_OK(
      sb_run_solver(program_arena(), &settings, solver, &(sb_solver_options){1e-20, 50000}, &run));
  ck_assert_int_eq(run.report.stop, SB_STAGNATED);
  ck_assert_int_lt(run.report.iterations, 400);
  ck_assert_double_lt(run.report.residual, 1e-13);
  ASSERT_OK(
      sb_run_solver(program_arena(), &settings, solver, &(sb_solver_options){1e-12, 1}, &run));
  ck_assert_int_eq(run.report.stop, SB_ITERATION_LIMIT);
  ck_assert_int_eq(run.report.iterations, 1);
}
END_TEST

/* A method that gains 1% a step, on 1 x = 1. In its first cycle it is a little too hopeful. */
static sb_status creep(void *context, sb_iteration *it, double target, double *r, double *x) {
  const double hope = it->cycles == 0 ? *(const double *)context : 1;
  do {
    x[0] += 0.01 * r[0];
    r[0] *= 0.99;
  } while (sb_iteration_step(it, r[0] / hope, target));
  return SB_OK;
}

START_TEST(a_near_miss_costs_few_steps) {
  double hope = _i ? 1.03 : 1;
  sb_iteration it = {
      .balance = 1, .tolerance = 1e-6, .max_iterations = 5000, .watch = sb_watch_start(NULL)};
  const double one = 1;
  double x = 0;
  ASSERT_OK(sb_diagonal_operator(program_arena(), 1, &one, &it.matrix));
  ASSERT_OK(sb_iterate(program_arena(), &(sb_method){0, creep, &hope}, &it, &one, &x));
  const int needed = (int)ceil(log(1e-6) / log(0.99));
  ck_assert_int_eq(it.stop, SB_CONVERGED);
  ck_assert_int_eq(it.cycles, 1 + _i);
  ck_assert(it.iterations >= needed && it.iterations <= needed + 3);
}
END_TEST

START_TEST(minres_bears_a_loose_inner_tolerance) {
  const sb_settings settings = case_settings("cavity", 3, 16);
  sb_run run;
  ASSERT_OK(sb_run_solver(program_arena(), &settings,
                          recipe_of("minres(diagonal(cg(ic0, tol=1e-2), cg(ic0, tol=1e-2)))"),
                          &(sb_solver_options){1e-12, 100}, &run));
  ck_assert_double_lt(true_residual(&run.system, run.solution), 1e-12);
  ck_assert_double_eq(run.report.inner_mean_q, 1);
}
END_TEST

/* Each stops at its first step below the tolerance, which gains less than a factor of ten. */
START_TEST(inner_solves_stop_at_their_tolerance) {
  const sb_settings settings = case_settings("annulus", 3, 12);
  const sb_system *system = assembled(&settings);
  const sb_target whole = sb_system_target(system, SB_WHOLE_SYSTEM);
  sb_part *solver = NULL;
  ASSERT_OK(sb_part_build(program_arena(), NULL,
                          recipe_of("minres(diagonal(cg(jacobi, tol=1e-4), cg(jacobi, tol=1e-4)))"),
                          &whole, &solver));
  const double *r = random_vector(system->saddle.rows, 1);
  const double *z = applied(&solver->own, r);
  const double left[] = {
      distance(system->n_u, applied(&system->a, z), r),
      distance(system->n_p, applied(&system->q, z + system->n_u), r + system->n_u)};
  for (int i = 0; i < 2; i++)
    ck_assert(left[i] <= 1e-4 && left[i] > 1e-5);
}
END_TEST

static int reports;
static void count_report(int step, double residual, double seconds) {
  reports += step == 7 && residual == 0.5 && seconds >= 60;
}

/* The step at which a residual stalls that dips, and then runs from one value to another. */
static int stalling_step(double dip, double from, double to, int steps) {
  sb_watch watch = sb_watch_start(NULL);
  int step = 1;
  while (sb_watch_step(&watch, step,
                       step == 1 ? dip : from * pow(to / from, fmin(step, steps) / steps)))
    step++;
  return step;
}

START_TEST(a_watch_reports_long_solves_and_ends_stalled_ones) {
  ck_assert_int_eq(stalling_step(1, 1, 1, 1), 300);
  ck_assert_int_eq(stalling_step(1, 3, 30, 5000), 2000);
  ck_assert_int_eq(stalling_step(0.5, 0.5, 0.49, 5000), 2001);
  ck_assert_int_gt(stalling_step(0.5, 20, 1, 10000), 10000);
  ck_assert_int_le(stalling_step(0.5, 20, 1, 10000), 5 * 10100);
  sb_watch watch = sb_watch_start(count_report);
  watch.start = watch.reported -= 60;
  ck_assert(sb_watch_step(&watch, 7, 0.5) && sb_watch_step(&watch, 7, 0.5) && reports == 1);
}
END_TEST

START_TEST(a_slow_solve_is_no_stalled_one) {
  sb_settings settings = case_settings(_i ? "cylinder" : "channel", 2, _i ? 8 : 32);
  sb_run run;
  settings.cpen = _i ? 1500 : settings.cpen;
  ASSERT_OK(sb_run_solver(program_arena(), &settings, recipe_of("diag"),
                          &(sb_solver_options){1e-10, 50000}, &run));
  ck_assert_int_eq(run.report.stop, SB_CONVERGED);
  ck_assert_int_gt(run.report.iterations, 2100);
}
END_TEST

START_TEST(no_data_give_no_flow) {
  sb_settings settings;
  ASSERT_OK(read_problem(wavy_channel, "", &settings));
  for (int i = 0; solver_at(i); i++)
    ck_assert_double_eq(solved(&settings, solver_at(i))->report.norms.solution.velocity_l2, 0);
}
END_TEST

START_TEST(the_cavity_has_its_vortex_and_two_eddies) {
  const sb_settings settings = case_settings("cavity", 2, 256);
  const sb_run *run = solved(&settings, "stream");
  sb_stream_function psi;
  double xi[SB_MAX_DIM] = {0.5, 0.7};
  ASSERT_OK(sb_stream_function_create(program_arena(), &run->discretization.patches->space,
                                      run->solution, &psi));
  ASSERT_CLOSE(sb_stream_function_extreme(&psi, -1, 0.01, xi), -0.100076, 1e-5);
  ASSERT_CLOSE(xi[1], 0.76503, 1e-5);
  ASSERT_CLOSE(sb_stream_function_extreme(&psi, 1, 1e-3, (double[SB_MAX_DIM]){0.04, 0.04}),
               2.2276e-6, 1e-4);
  ASSERT_CLOSE(sb_stream_function_extreme(&psi, -1, 1e-4, (double[SB_MAX_DIM]){0.002, 0.002}),
               -3.34e-11, 2e-3);
}
END_TEST

SUITE({&all_solvers_agree_on_every_case, 12}, {&all_solvers_agree_with_flow_through_the_walls, 3},
      {&errors_fall_at_the_optimal_orders, 12}, {&users_problems_converge_at_the_optimal_orders, 2},
      {&poiseuille_flow_is_exact}, {&the_velocity_does_not_depend_on_the_viscosity, 10},
      {&matrix_free_solvers_work_at_every_degree, SB_MAX_DEGREE},
      {&their_iterations_do_not_grow_with_the_mesh, 4}, {&a_solve_that_stops_short_says_why, 4},
      {&a_near_miss_costs_few_steps, 2}, {&minres_bears_a_loose_inner_tolerance},
      {&no_data_give_no_flow}, {&inner_solves_stop_at_their_tolerance},
      {&a_watch_reports_long_solves_and_ends_stalled_ones}, {&a_slow_solve_is_no_stalled_one, 2},
      {&the_cavity_has_its_vortex_and_two_eddies})
