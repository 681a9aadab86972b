#include "tests/check.h"

#include "core/fields/stream_function.h"
#include "core/linalg/vector.h"

/* The residual by the assembled matrices, whatever the solver used. */
static double true_residual(const sb_system *system, const double *x) {
  return distance(system->saddle.rows, applied(&system->saddle, x), system->rhs);
}

static void assert_all_agree(const sb_settings *settings) {
  const sb_run *direct = solved(settings, "umfpack");
  const sb_system *system = &direct->system;
  ck_assert_double_lt(direct->record.norms.div_max,
                      1e-12 * (direct->record.norms.solution.velocity_h1 +
                               direct->record.norms.solution.pressure_l2));
  for (int i = 0; sb_solver_at(i); i++) {
    if (sb_solver_at(i)->plane_only && settings->problem->map.dim == 3)
      continue;
    const sb_run *run = solved(settings, sb_solver_at(i)->name);
    const double *pressure = run->solution + system->n_u;
    ck_assert_double_lt(true_residual(system, run->solution), 1.05e-12);
    ck_assert_double_eq(run->record.history[run->record.iterations], run->record.residual);
    ck_assert_double_lt(distance(system->n_u, run->solution, direct->solution), 1e-8);
    ASSERT_CLOSE(run->record.norms.solution.pressure_l2, direct->record.norms.solution.pressure_l2,
                 1e-7);
    ck_assert_double_eq_tol(sb_dot(system->n_p, system->pressure_weights, pressure), 0,
                            1e-13 * sb_norm(system->n_p, pressure));
  }
}

START_TEST(all_solvers_agree_on_every_case) {
  sb_settings settings =
      sb_default_settings(sb_case_at(_i / 2), 2, sb_case_at(_i / 2)->map.dim == 2 ? 7 : 3);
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
  const sb_norm_set coarse = solved(&settings, solver)->record.norms.error;
  settings.elements *= 2;
  const sb_norm_set fine = solved(&settings, solver)->record.norms.error;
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
  const sb_norm_set error = solved(&settings, "umfpack")->record.norms.error;
  ck_assert_double_lt(error.velocity_l2 + error.pressure_l2, 1e-13);
  ck_assert_double_lt(error.velocity_h1, 1e-12);
}
END_TEST

START_TEST(the_velocity_does_not_depend_on_the_viscosity) {
  const char *solver = sb_solver_at(_i)->name;
  sb_settings settings = case_settings("cavity", 2, 8);
  const sb_run *unit = solved(&settings, solver);
  /* At the mantle's viscosity the plain residual alone is met by a velocity with any divergence. */
  const double viscosities[] = {1e-8, 1e3, 1e21};
  for (int i = 0; i < SB_COUNT(viscosities); i++) {
    settings.nu = viscosities[i];
    const sb_run *run = solved(&settings, solver);
    ASSERT_CLOSE(run->record.iterations, unit->record.iterations, 0.03);
    ck_assert_double_lt(distance(unit->system.n_u, run->solution, unit->solution), 1e-9);
    ASSERT_CLOSE(run->record.norms.solution.pressure_l2,
                 settings.nu * unit->record.norms.solution.pressure_l2, 1e-8);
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
    ck_assert_int_le(stream->record.iterations, 25);
    ck_assert_int_le(fd->record.iterations, 100);
    ASSERT_CLOSE(fd->record.norms.solution.velocity_h1, stream->record.norms.solution.velocity_h1,
                 1e-7);
  }
}
END_TEST

START_TEST(their_iterations_do_not_grow_with_the_mesh) {
  sb_settings settings = case_settings(_i / 2 ? "annulus" : "cavity", 3, 16);
  const char *solver = _i % 2 ? "fd" : "stream";
  const int coarse = solved(&settings, solver)->record.iterations;
  settings.elements = 96;
  ASSERT_CLOSE(solved(&settings, solver)->record.iterations, coarse, 0.25);
}
END_TEST

START_TEST(a_solve_that_stops_short_says_why) {
  const sb_settings settings = case_settings("square", 2, 8);
  const sb_solver *solver =
      sb_solver_named((const char *[]){"ideal", "gmres-ilut", "fd", "stream"}[_i]);
  sb_run run;
  ASSERT_OK(sb_run_solver(program_arena(), &settings, solver,
                          &(sb_solver_options){1e-20, 1e-6, 50000}, &run));
  ck_assert_int_eq(run.record.stop, SB_STAGNATED);
  ck_assert_int_lt(run.record.iterations, 400);
  ck_assert_double_lt(run.record.residual, 1e-13);
  ASSERT_OK(sb_run_solver(program_arena(), &settings, solver, &(sb_solver_options){1e-12, 1e-6, 1},
                          &run));
  ck_assert_int_eq(run.record.stop, SB_ITERATION_LIMIT);
  ck_assert_int_eq(run.record.iterations, 1);
}
END_TEST

START_TEST(minres_bears_a_loose_inner_tolerance) {
  const sb_settings settings = case_settings("cavity", 3, 16);
  sb_run run;
  ASSERT_OK(sb_run_solver(program_arena(), &settings, sb_solver_named("ic0-pcg"),
                          &(sb_solver_options){1e-12, 1e-2, 100}, &run));
  ck_assert_double_lt(true_residual(&run.system, run.solution), 1e-12);
  ck_assert_double_eq(run.record.inner_mean_q, 1);
}
END_TEST

/* Each stops at its first step below the tolerance, which gains less than a factor of ten. */
START_TEST(inner_solves_stop_at_their_tolerance) {
  const sb_settings settings = case_settings("annulus", 3, 12);
  const sb_system *system = assembled(&settings);
  const sb_solver *solver = sb_solver_named("pcg");
  sb_preconditioner preconditioner;
  ASSERT_OK(solver->setup(program_arena(), solver, system, &(sb_solver_options){1e-12, 1e-4, 1},
                          &preconditioner));
  const double *r = random_vector(system->saddle.rows, 1);
  const double *z = applied(&preconditioner.inverse, r);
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

START_TEST(a_watch_reports_long_solves_and_ends_stalled_ones) {
  sb_watch watch = sb_watch_start(count_report);
  int step = 1;
  while (sb_watch_step(&watch, step, 3))
    step++;
  ck_assert_int_eq(step, 300);
  watch = sb_watch_start(count_report);
  watch.start = watch.reported -= 60;
  ck_assert(sb_watch_step(&watch, 7, 0.5) && sb_watch_step(&watch, 7, 0.5) && reports == 1);
  ck_assert(sb_watch_step(&watch, 1000, 0.1) && sb_watch_step(&watch, 4999, 0.095));
  ck_assert(!sb_watch_step(&watch, 5000, 0.095));
}
END_TEST

START_TEST(no_data_give_no_flow) {
  sb_settings settings;
  ASSERT_OK(read_problem(wavy_channel, "", &settings));
  for (int i = 0; sb_solver_at(i); i++)
    ck_assert_double_eq(solved(&settings, sb_solver_at(i)->name)->record.norms.solution.velocity_l2,
                        0);
}
END_TEST

START_TEST(the_cavity_has_its_vortex_and_two_eddies) {
  const sb_settings settings = case_settings("cavity", 2, 256);
  const sb_run *run = solved(&settings, "stream");
  sb_stream_function psi;
  double xi[SB_MAX_DIM] = {0.5, 0.7};
  ASSERT_OK(
      sb_stream_function_create(program_arena(), &run->discretization.space, run->solution, &psi));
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
      {&minres_bears_a_loose_inner_tolerance}, {&no_data_give_no_flow},
      {&inner_solves_stop_at_their_tolerance}, {&a_watch_reports_long_solves_and_ends_stalled_ones},
      {&the_cavity_has_its_vortex_and_two_eddies})
