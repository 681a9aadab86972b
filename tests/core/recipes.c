#include "tests/check.h"

#include "core/assembly/mass_diagonal.h"
#include "core/discretization/de_rham.h"
#include "core/discretization/nodes.h"
#include "core/linalg/product.h"
#include "core/linalg/vector.h"
#include "core/system/divergence.h"

START_TEST(a_recipe_is_written_in_full) {
  static const char *const cases[][2] = {
      {" ideal ", "minres(diagonal(cholesky, cholesky))"},
      {"pcg-diag", "minres(diagonal(cg(jacobi, tol=1e-06), jacobi))"},
      {"GMRES ( restart = 7,augmented(fd ,bfbt(cg(ic0(),tol=1D-2))) )",
       "gmres(augmented(fd, bfbt(cg(ic0, tol=0.01)), gamma=1000), restart=7)"}};
  for (int i = 0; i < SB_COUNT(cases); i++)
    for (int again = 0; again < 2; again++) {
      const char *text = NULL;
      ASSERT_OK(sb_recipe_text(program_arena(), recipe_of(cases[i][again]), &text));
      ck_assert_str_eq(text, cases[i][1]);
    }
}
END_TEST

START_TEST(a_recipe_that_cannot_work_gets_its_position_and_reason) {
  static const char *const cases[][2] = {
      {"solve --solver 'minres(triangular(cholesky, jacobi))'",
       "position 8: minres needs a symmetric positive definite preconditioner, and triangular"},
      {"solve --solver 'ideal,minres(diagonal(bfbt(fd), fd))'",
       "position 17: bfbt is a pressure block, but a block belongs here"},
      {"solve --solver 'minres(diagonal(fd))'", "position 8: diagonal lacks its PRESSURE"},
      {"solve --solver 'minres(diagonal(fd, fd, fd))'", "position 25: diagonal takes 2 parts"},
      {"solve --solver 'gmres(lu, restart=2.5)'", "position 19: restart must be a whole number"},
      {"solve --solver 'gmres(lu, gamma=2)'",
       "position 11: gmres has no option 'gamma'; it has restart"},
      {"solve --solver 'gmres(lu, restart=2, restart=3)'", "position 22: restart is given twice"},
      {"solve --solver 'gmres(lu'", "position 9: a comma or the closing bracket"},
      {"solve --solver 'gmres(lu))'", "position 10: ')' follows the end"},
      {"solve --solver 'refine(ilut)'", "position 8: refine needs an exact solver"},
      {"solve --solver cholesky", "position 1: cholesky is a block, but a solver"},
      {"solve --solver 'stream(cg(cg(cg(cg(cg(cg(cg(fd))))))))'",
       "position 29: parts are nested more than 8 deep"},
      {"spectrum --solver 'diagonal(fd, cg(fd))'", "position 14: cg has no spectrum"},
      {"worker '[{\"case\": \"cavity\", \"elemnts\": 4}]'", "unknown key 'elemnts'"},
      {"worker '[{\"case\": \"cavity\", \"elements\": \"4\"}]'", "the key 'elements' has a value"}};
  for (int i = 0; i < SB_COUNT(cases); i++)
    ASSERT_HAS(SHELL(2, "$S %s", cases[i][0]).err, cases[i][1]);
}
END_TEST

static sb_settings awkward_case(int which) {
  sb_settings settings;
  ASSERT_OK(read_problem((const char *[]){wavy_channel, mirrored_bend, sheared_box}[which],
                         "viscosity = 30\n[force]\nx = y\n[boundary]\nx = 1 + y^2\n", &settings));
  settings.elements = which == 2 ? 2 : 5;
  return settings;
}

START_TEST(every_block_works_in_every_place) {
  static const char *const blocks[] = {
      "cholesky", "jacobi", "ic0", "fd", "cg(ic0, tol=1e-3)", "cg(cg(fd, tol=0.3), tol=1e-3)"};
  static const char *const places[][2] = {
      {"minres(diagonal(", ", fd))"},
      {"minres(diagonal(cholesky, ", "))"},
      {"gmres(triangular(", ", cholesky), restart=300)"},
      {"gmres(triangular(cholesky, bfbt(", ")), restart=300)"},
      {"minres(diagonal(cholesky, bfbt(", ")))"},
      {"gmres(augmented(", ", cholesky, gamma=1), restart=300)"},
      {"gmres(augmented(cholesky, ", "))"},
      {"stream(", ")"}};
  const sb_settings settings = awkward_case(_i);
  /* GMRES stops on the residual alone, which leaves 1e5 times as much in these pressures. */
  const sb_solver_options to_rounding = {.tolerance = 1e-14, .max_iterations = 50000};
  const sb_run *direct = solved(&settings, "umfpack");
  for (int p = 0; p < SB_COUNT(places) - (_i == 2); p++)
    for (int b = 0; b < SB_COUNT(blocks); b++) {
      const char *recipe = text_of("%s%s%s", places[p][0], blocks[b], places[p][1]);
      sb_run run;
      ASSERT_OK(sb_run_solver(program_arena(), &settings, recipe_of(recipe), &to_rounding, &run));
      const double gap = distance(direct->system.saddle.rows, run.solution, direct->solution);
      ck_assert_msg(gap < 1e-7, "%s is %g off", recipe, gap);
    }
}
END_TEST

/* Against the assembled B, which integrates the divergence at the Gauss points. */
START_TEST(b_is_minus_q_d_and_curls_have_no_divergence) {
  const sb_settings settings = awkward_case(_i);
  const sb_system *system = assembled(&settings);
  const double *u = random_vector(system->n_u, 1);
  sb_divergence_tools tools;
  sb_csr curl;
  sb_csr zero;
  ASSERT_OK(sb_divergence_tools_create(program_arena(), system, &tools));
  double *divergence = applied(&tools.mass_inverse, applied(&system->b, u));
  sb_scale(system->n_p, -1, divergence, divergence);
  ck_assert_double_lt(distance(system->n_p, divergence, applied(&tools.forward, u)), 1e-11);
  if (_i == 2)
    return;
  ASSERT_OK(sb_curl_matrix(program_arena(), system->discretization, &curl));
  ASSERT_OK(sb_csr_product(program_arena(), &system->blocks.b, &curl, &zero));
  ck_assert_int_eq(curl.columns, system->n_u - system->n_p + 1);
  ck_assert_double_lt(sb_norm(sb_csr_entries(&zero), zero.value),
                      1e-13 * sb_norm(sb_csr_entries(&curl), curl.value));
}
END_TEST

START_TEST(the_block_forms_take_the_steps_that_theory_promises) {
  const sb_settings settings = case_settings("annulus", 3, 16);
  const int ideal = solved(&settings, "ideal")->report.iterations;
  const int triangular =
      solved(&settings, "gmres(triangular(cholesky, cholesky))")->report.iterations;
  ASSERT_CLOSE(triangular, ideal / 2.0, 0.15);
  ck_assert_int_le(solved(&settings, "gmres(augmented(cholesky, cholesky))")->report.iterations, 8);
  ck_assert_int_eq(
      solved(&settings, "gmres(augmented(cholesky, cholesky, gamma=0))")->report.iterations,
      triangular);
  ck_assert_int_le(solved(&settings, "gmres(augmented(fd, fd))")->report.iterations, 60);
  ck_assert_int_le(solved(&settings, "stream(cholesky)")->report.iterations, 3);
  ck_assert_int_gt(
      solved(&settings, "gmres(triangular(cholesky, cholesky), restart=4)")->report.cycles,
      triangular / 4);
  /* On a box, fast diagonalization solves the Poisson problem exactly. */
  const sb_settings box = case_settings("cavity", 3, 16);
  ASSERT_CLOSE(solved(&box, "gmres(triangular(cholesky, bfbt(fd)))")->report.iterations,
               solved(&box, "gmres(triangular(cholesky, bfbt(cholesky)))")->report.iterations,
               0.05);
}
END_TEST

START_TEST(parts_count_their_steps_and_only_needed_matrices_exist) {
  const sb_settings settings = case_settings("annulus", 2, 8);
  const sb_run *run = solved(&settings, "gmres(triangular(cg(fd, tol=1e-2), fd))");
  const sb_part_report *parts = run->report.parts;
  ck_assert_ptr_null(run->system.blocks.a.start);
  ck_assert_ptr_nonnull(solved(&settings, "minres(diagonal(fd, jacobi))")->system.blocks.q.start);
  ck_assert_int_eq(run->report.part_count, 5);
  ck_assert(same_text(parts[2].name, "cg") && parts[2].depth == 2 &&
            parts[4].target == SB_MASS_MATRIX);
  ck_assert(parts[2].calls == run->report.iterations && parts[3].calls == parts[2].steps);
  ASSERT_CLOSE(run->report.inner_mean_a, (double)parts[2].steps / run->report.iterations, 0);
  ck_assert(parts[0].apply_seconds > parts[1].apply_seconds &&
            parts[1].apply_seconds > parts[2].apply_seconds + parts[4].apply_seconds &&
            parts[3].apply_seconds > 0);
  const json_t *record = json_array_get(
      records_of(
          SHELL(0, "$S solve -n 4 --solver 'stream( cg(ic0) ),ideal' --inner-tol 0.1 --json").out),
      0);
  ck_assert_str_eq(sb_text(record, "solver"), "stream( cg(ic0) )");
  ck_assert_str_eq(sb_text(record, "recipe"), "stream(cg(ic0, tol=0.1))");
  ck_assert_int_eq(json_array_size(json_object_get(record, "parts")), 3);
  ASSERT_HAS(SHELL(0, "$S solvers").out, "augmented(VELOCITY, PRESSURE, gamma=1000)");
}
END_TEST

/* The augmentation is weighted by ν, and BFBT's mass matrix by its root. */
START_TEST(augmented_and_bfbt_follow_the_viscosity) {
  sb_settings settings;
  ASSERT_OK(read_problem(unit_square, "viscosity = 10^(6*x)\n[force]\nx = nu*y\n", &settings));
  settings.elements = 16;
  ck_assert_int_le(solved(&settings, "gmres(augmented(cholesky, cholesky))")->report.iterations,
                   12);
  double *weights[2];
  sb_discretization d;
  for (int i = 0; i < 2; i++) {
    sb_settings two_fluids;
    ASSERT_OK(read_problem(unit_square, i ? "viscosity = 1 + 99 * (x > 0.5)\n" : "", &two_fluids));
    two_fluids.elements = 8;
    ASSERT_OK(sb_discretize(program_arena(), &two_fluids, &d));
    ASSERT_OK(sb_velocity_mass_diagonal(program_arena(), &d, &weights[i]));
  }
  ASSERT_CLOSE(weights[1][0], weights[0][0], 1e-12);
  ASSERT_CLOSE(weights[1][d.n_u - 1], 10 * weights[0][d.n_u - 1], 1e-12);
}
END_TEST

SUITE({&a_recipe_is_written_in_full}, {&a_recipe_that_cannot_work_gets_its_position_and_reason},
      {&every_block_works_in_every_place, 3}, {&b_is_minus_q_d_and_curls_have_no_divergence, 3},
      {&the_block_forms_take_the_steps_that_theory_promises},
      {&parts_count_their_steps_and_only_needed_matrices_exist},
      {&augmented_and_bfbt_follow_the_viscosity})
