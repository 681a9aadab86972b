/* What the residual alone would hide: a velocity below the pressure's load, and a floor. */
#include "core/solvers/accuracy.h"
#include "tests/check.h"

static const char *const balanced = "the pressure balances all but";

/* Poiseuille's flow u = y (1 − y) under a drop of 2, between plates in 2D and 3D. */
static const sb_report *poiseuille(int dim, const char *offset, const char *gravity,
                                   const char *solver) {
  const char *plates = dim == 3 ? "[boundary.5]\ntype = slip\n[boundary.6]\ntype = slip\n" : "";
  sb_settings settings;
  ASSERT_OK(read_problem(dim == 2 ? unit_square : unit_cube,
                         text_of("form = laplace\n[force]\ny = -%s\n[exact]\nx = y * (1 - y)\n"
                                 "[boundary.1]\ntype = outflow\nx = %s + 2 - %s * y\n"
                                 "[boundary.2]\ntype = outflow\nx = -%s + %s * y\n%s",
                                 gravity, offset, gravity, offset, gravity, plates),
                         &settings));
  settings.degree = 2;
  settings.elements = dim == 2 ? 8 : 3;
  return &solved(&settings, solver)->report;
}

START_TEST(a_velocity_is_right_or_comes_with_a_warning) {
  const int dim = 2 + _i % 2;
  const char *solver = (const char *[]){"ideal", "mg", "umfpack"}[_i / 2];
  const sb_report *plain = poiseuille(dim, "0", "0", solver);
  ck_assert_str_eq(plain->warnings.text, "");
  ck_assert_double_lt(plain->norms.error.velocity_l2, 1e-9);
  for (int exponent = 1; exponent <= 11; exponent += 2) {
    const char *large = text_of("1e%d", exponent);
    const sb_report *runs[] = {poiseuille(dim, large, "0", solver),
                               poiseuille(dim, "0", large, solver)};
    for (int i = 0; i < SB_COUNT(runs); i++) {
      const bool warned = strstr(runs[i]->warnings.text, balanced) != NULL;
      const double error = runs[i]->norms.error.velocity_l2 / plain->norms.solution.velocity_l2;
      ck_assert_msg(warned || error < 1e-6, "%s leaves %g in silence", large, error);
      ck_assert_msg(!warned || exponent > 1, "%s", runs[i]->warnings.text);
    }
  }
}
END_TEST

START_TEST(a_solve_within_a_spectrum_keeps_its_warning) {
  (void)poiseuille(2, "1e9", "0", "umfpack");
  json_t *rows = records_of(SHELL(0, "$S spectrum --problem flow.ini -n 4 --observe --json").out);
  ASSERT_HAS(sb_text(json_array_get(rows, 0), "warning"), balanced);
}
END_TEST

START_TEST(only_a_floor_that_rounding_explains_is_accepted) {
  const sb_solver_options lenient = SB_DEFAULT_SOLVER_OPTIONS;
  const sb_solver_options strict = {.tolerance = 1e-12, .max_iterations = 100};
  const struct {
    const sb_solver_options *options;
    double residual, terms;
    sb_stop stop;
    bool accepted;
  } cases[] = {{&lenient, 1e-11, 1e4, SB_STAGNATED, true},
               {&strict, 1e-11, 1e4, SB_STAGNATED},
               {&lenient, 1e-11, 1e2, SB_STAGNATED},
               {&lenient, 1e-7, 1e12, SB_STAGNATED},
               {&lenient, 1e-11, 1e4, SB_ITERATION_LIMIT}};
  for (int i = 0; i < SB_COUNT(cases); i++) {
    sb_report report = {.stop = cases[i].stop, .residual = cases[i].residual, .iterations = 9};
    sb_assess((sb_solution_scales){1, cases[i].terms}, cases[i].options, &report);
    ck_assert_int_eq(report.stop, cases[i].accepted ? SB_CONVERGED : cases[i].stop);
    ck_assert_int_eq(strstr(report.warnings.text, "rounding stops") != NULL, cases[i].accepted);
  }
}
END_TEST

SUITE({&a_velocity_is_right_or_comes_with_a_warning, 6},
      {&a_solve_within_a_spectrum_keeps_its_warning},
      {&only_a_floor_that_rounding_explains_is_accepted})
