/* Brinkman's term. */
#include "tests/check.h"

static json_t *record_of(const char *arguments) {
  return json_array_get(records_of(SHELL(0, "$S solve --json %s", arguments).out), 0);
}

/* Between walls at y = 0 and 1, a unit force drives u = (1 − cosh((y − ½)/δ) / cosh(½/δ)) / σ,
 * where δ² = ν/σ. The ends are outflows, and in 3D the faces across z slip. The box is left-handed.
 */
static void write_channel(int dim) {
  static const char *const channel =
      "viscosity = 0.5\nreaction = sigma\nform = laplace\n[parameters]\nsigma = 50\n[force]\nx = "
      "1\n"
      "[boundary.ends]\nwhere = abs(x - 0.5) > 0.49\ntype = outflow\n"
      "[exact]\nx = (1 - cosh((y - 0.5) * sqrt(sigma / nu)) / cosh(0.5 * sqrt(sigma / nu))) / "
      "sigma\np = 0\n";
  const char *slip = dim == 3 ? "[boundary.faces]\nwhere = abs(z - 0.5) > 0.49\ntype = slip\n" : "";
  sb_settings settings;
  ASSERT_OK(read_problem(boxes_text(dim, &(test_box){.orientation = dim == 3 ? 33 : 8}, 1, 0),
                         text_of("%s%s", channel, slip), &settings));
}

START_TEST(the_channel_converges_to_its_closed_form) {
  double errors[2];
  write_channel(2 + _i);
  for (int i = 0; i < 2; i++) {
    const int across = i ? 32 : 16;
    const char *mesh = _i ? text_of("%dx2x2", across) : text_of("%dx2", across);
    const json_t *record =
        record_of(text_of("--problem flow.ini -k 3 -n %s --solver umfpack", mesh));
    ASSERT_CLOSE(sb_number(record, "reaction"), 50, 0);
    ck_assert_ptr_null(sb_text(record, "warning"));
    errors[i] = sb_number(record, "error_velocity_l2") / sb_number(record, "velocity_l2");
  }
  ck_assert_double_lt(errors[1], 1e-5);
  ck_assert_double_gt(log2(errors[0] / errors[1]), 3.5);
}
END_TEST

START_TEST(manufactured_forces_follow_the_reaction) {
  static const char *const names[] = {"square", "annulus", "cube"};
  double errors[2];
  for (int i = 0; i < 2; i++)
    errors[i] = sb_number(
        record_of(text_of("--case %s -n 8 --reaction %d --solver mg", names[_i], 300 * i)),
        "error_velocity_h1");
  ASSERT_CLOSE(errors[1], errors[0], 0.05);
}
END_TEST

START_TEST(every_solver_gives_the_same_flow) {
  static const char *const solvers[] = {"ideal",
                                        "pcg",
                                        "ideal-diag",
                                        "pcg-diag",
                                        "diag",
                                        "ic0-pcg",
                                        "gmres-ilut",
                                        "fd",
                                        "mg",
                                        "none",
                                        "minres(diagonal(fd, commutator(fd)))",
                                        "gmres(augmented(mg, fd), restart=200)",
                                        "gmres(triangular(fd, bfbt(fd)), restart=200)",
                                        "stream(fd)",
                                        "stream(mg)",
                                        "stream(cholesky)"};
  sb_settings settings = case_settings(_i ? "cube" : "annulus", 2 - _i, _i ? 3 : 6);
  settings.reaction = 200;
  const sb_run *reference = solved(&settings, "umfpack");
  for (int i = 0; i < SB_COUNT(solvers); i++) {

    const double miss = distance(reference->system.saddle.rows,
                                 solved(&settings, solvers[i])->solution, reference->solution);
    ck_assert_msg(miss < 1e-7, "%s is off by %g", solvers[i], miss);
  }
}
END_TEST

START_TEST(stream_takes_few_iterations_at_any_reaction) {
  json_t *records = records_of(SHELL(0, "$S solve --case cavity,step -k 3 -n 48 --reaction "
                                        "0,1e2,1e4,1e6,1e8 --solver stream --json")
                                   .out);
  ck_assert_int_eq(json_array_size(records), 10);
  FOR_EACH (record, records)
    ck_assert_double_le(sb_number(record, "iterations"), 15);
}
END_TEST

START_TEST(mg_takes_the_commutator_and_few_iterations_at_any_reaction) {
  json_t *records = records_of(
      SHELL(0, "$S solve --case cavity,step -n 24 --reaction 0,1e2,1e4,1e6,1e8 --solver mg --json")
          .out);
  ck_assert_int_eq(json_array_size(records), 10);
  FOR_EACH (record, records) {
    ck_assert_double_le(sb_number(record, "iterations"), 45);
    ck_assert((strstr(sb_text(record, "recipe"), "commutator(mg)") != NULL) ==
              (sb_number(record, "reaction") > 0));
  }
}
END_TEST

/* An independent prototype took 160 and 17 iterations. */
START_TEST(the_commutator_is_the_mass_matrix_until_there_is_a_reaction) {
  double iterations[2][2];
  for (int i = 0; i < 4; i++) {
    const char *arguments = text_of("--case cylinder -k 3 -n 8 --tol 1e-10 --reaction %d --solver "
                                    "'gmres(triangular(cholesky, %s), restart=200)'",
                                    i / 2 * 100, i % 2 ? "commutator(cholesky)" : "cholesky");
    iterations[i / 2][i % 2] = sb_number(record_of(arguments), "iterations");
  }
  ASSERT_CLOSE(iterations[0][1], iterations[0][0], 0);
  ASSERT_CLOSE(iterations[1][0], 160, 0.1);
  ASSERT_CLOSE(iterations[1][1], 17, 0.1);
}
END_TEST

/* A fit that left the term out would take hundreds. */
START_TEST(the_fits_see_a_reaction_that_varies) {
  static const char *const inner_cg = "gmres(triangular(cg(fd), bfbt(cholesky)), restart=300)";
  static const char *const reactions[] = {"1e6", "1e6 * (x > 0.5)", "1e5 * (1 + x * y)"};
  sb_settings settings;
  ASSERT_OK(read_problem(unit_square, text_of("reaction = %s\n[force]\nx = y\n", reactions[_i]),
                         &settings));
  settings.elements = 32;
  if (!strchr(reactions[_i], '>')) /* a jump is beyond the fit of the stream function */
    ck_assert_int_le(solved(&settings, "stream(fd)")->report.iterations, 15);
  const double steps = solved(&settings, inner_cg)->report.inner_mean_a;
  settings.reaction = 0;
  ck_assert_double_le(steps, 2 * solved(&settings, inner_cg)->report.inner_mean_a);
}
END_TEST

START_TEST(the_option_replaces_a_number_and_multiplies_an_expression) {
  static const struct {
    const char *key, *option;
    double recorded;
    const char *equal_to; /* a key that gives the same flow without an option */
  } ways[] = {
      {"reaction = 7", "--reaction 30", 30, "reaction = 30"},
      {"reaction = 7", "--reaction 0", 0, ""},
      {"reaction = 2 * 5", "--reaction 3", 30, "reaction = 30"},
      {"reaction = 15 * nu", "--nu 2", 30, "viscosity = 2\nreaction = 30"},
      {"reaction = 10 * (x > 0.5)", "--reaction 3", 3, "reaction = x > 0.5 ? 30 : 0"},
      {"viscosity = 1 + x\nreaction = 9 * nu", "", 1, "viscosity = 1 + x\nreaction = 9 + 9 * x"},
      {"reaction = 3 * reaction\n[parameters]\nreaction = 1", "--set reaction=10", 30,
       "reaction = 30"},
      {"[parameters]\nreaction = 1", "--set reaction=10", 0, ""}};
  sb_settings settings;
  ASSERT_OK(read_problem(unit_square, text_of("%s\n[force]\nx = y\n", ways[_i].key), &settings));
  const json_t *record = record_of(text_of("--problem flow.ini -n 4 %s", ways[_i].option));
  ck_assert_msg(sb_number(record, "reaction") == ways[_i].recorded, "%s with %s", ways[_i].key,
                ways[_i].option);
  ASSERT_OK(
      read_problem(unit_square, text_of("%s\n[force]\nx = y\n", ways[_i].equal_to), &settings));
  ASSERT_CLOSE(sb_number(record, "velocity_l2"),
               sb_number(record_of("--problem flow.ini -n 4"), "velocity_l2"), 1e-10);
}
END_TEST

START_TEST(a_bad_reaction_is_refused) {
  sb_settings settings;
  ASSERT_FAILS(read_problem(unit_square, "reaction = -1\n", &settings), SB_BAD_INPUT,
               "the reaction must be a number from 0");
  ASSERT_FAILS(read_problem(unit_square, "reaction = x - 0.5\n", &settings), SB_BAD_INPUT,
               "reaction is negative");
  ASSERT_FAILS(read_problem(unit_square, "reaction = 1 / k\n", &settings), SB_BAD_INPUT,
               "the reaction must be a number or an expression");
  ASSERT_HAS(SHELL(2, "$S solve --reaction -1").err, "--reaction");
}
END_TEST

/* With no wall, a unit force moves all the fluid at 1/σ. */
START_TEST(a_reaction_holds_the_flow_where_it_is_positive) {
  static const char *const open = "[force]\nx = 1\n[boundary]\ntype = outflow\n";
  sb_settings settings;
  sb_discretization d;
  ASSERT_OK(read_problem(unit_square, text_of("reaction = 4\n%s", open), &settings));
  ASSERT_CLOSE(solved(&settings, "umfpack")->report.norms.solution.velocity_l2, 0.25, 1e-10);
  ASSERT_CLOSE(solved(&settings, "mg")->report.norms.solution.velocity_l2, 0.25, 1e-10);
  ASSERT_CLOSE(solved(&settings, "stream")->report.norms.solution.velocity_l2, 0.25, 1e-10);
  ASSERT_OK(read_problem(unit_square, text_of("reaction = x > 2\n%s", open), &settings));
  ASSERT_FAILS(sb_discretize(program_arena(), &settings, &d), SB_BAD_INPUT, "rigid motion");
}
END_TEST

START_TEST(errors_are_not_measured_against_another_flow_in_silence) {
  ck_assert(isnan(sb_number(record_of("--case channel -n 4 --set length=2 --reaction 1"),
                            "error_velocity_l2")));
  ck_assert(!isnan(sb_number(record_of("--case channel -n 4 --set length=2 --reaction 0"),
                             "error_velocity_l2")));
  write_channel(2);
  ASSERT_HAS(sb_text(record_of("--problem flow.ini -n 4 --reaction 2"), "warning"), "[exact]");
}
END_TEST

/* The Schur complement shrinks as σ grows, and by Rayleigh's quotient so does the critical penalty.
 */
START_TEST(a_spectrum_and_an_export_have_the_term) {
  json_t *records =
      records_of(SHELL(0, "$S spectrum -n 6 --reaction 0,100,1e7 --observe --json").out);
  ck_assert_int_eq(json_array_size(records), 3);
  for (size_t i = 1; i < 3; i++) {
    const json_t *before = json_array_get(records, i - 1);
    const json_t *record = json_array_get(records, i);
    ck_assert_double_lt(sb_number(record, "beta0"), sb_number(before, "beta0"));
    ck_assert_double_lt(sb_number(record, "cpen_critical"), sb_number(before, "cpen_critical"));
    ck_assert_double_le(sb_number(record, "iterations"), sb_number(record, "iteration_bound"));
  }
  ASSERT_HAS(SHELL(0, "$S spectrum -n 4 --reaction 1e5 --recommend").err, "keep the default");
  SHELL(0, "$S export -n 3 --reaction 0,5 --out e");
  ASSERT_HAS(SHELL(0, "cat e/*reaction5/A.mtx").out, ", reaction 5");
  SHELL(1, "tail -qn 1 e/*/A.mtx | uniq -d | grep .");
}
END_TEST

START_TEST(a_table_shows_the_reaction_only_if_there_is_one) {
  ASSERT_LACKS(SHELL(0, "$S solve -n 2").out, "σ");
  const char *table = SHELL(0, "$S solve -n 2 --reaction 0,1e8,1").out;
  ASSERT_HAS(table, "        σ  solver");
  ASSERT_HAS(table, "1          0  ideal");
}
END_TEST

SUITE({&the_channel_converges_to_its_closed_form, 2}, {&manufactured_forces_follow_the_reaction, 3},
      {&every_solver_gives_the_same_flow, 2}, {&stream_takes_few_iterations_at_any_reaction},
      {&mg_takes_the_commutator_and_few_iterations_at_any_reaction},
      {&the_commutator_is_the_mass_matrix_until_there_is_a_reaction},
      {&the_fits_see_a_reaction_that_varies, 3},
      {&the_option_replaces_a_number_and_multiplies_an_expression, 8}, {&a_bad_reaction_is_refused},
      {&a_reaction_holds_the_flow_where_it_is_positive},
      {&errors_are_not_measured_against_another_flow_in_silence},
      {&a_spectrum_and_an_export_have_the_term}, {&a_table_shows_the_reaction_only_if_there_is_one})
