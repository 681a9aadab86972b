#include "tests/check.h"

#include "core/assembly/free_corners.h"
#include "core/coercivity/coercivity.h"
#include "core/linalg/vector.h"
#include "spectra/critical.h"

#include <omp.h>
#include <stdlib.h>

static const char *const cases[] = {"cavity", "annulus", "annulus-polar", "cube"};

START_TEST(blocks_are_symmetric_and_the_kernel_is_one) {
  sb_settings settings = case_settings(cases[_i / 2], 2, 3);
  settings.form = _i % 2;
  const sb_system *system = assembled(&settings);
  const sb_operator *const symmetric[] = {&system->a, &system->q, &system->saddle};
  for (int i = 0; i < SB_COUNT(symmetric); i++) {
    const sb_index n = symmetric[i]->rows;
    const double *x = random_vector(n, 1);
    const double *y = random_vector(n, 2);
    ASSERT_CLOSE(sb_dot(n, x, applied(symmetric[i], y)), sb_dot(n, y, applied(symmetric[i], x)),
                 1e-12);
  }
  const double generic =
      sb_norm(system->n_u, applied(&system->bt, random_vector(system->n_p, 3))) / sqrt(system->n_p);
  ck_assert_double_lt(sb_norm(system->n_u, applied(&system->bt, system->kernel)),
                      1e-13 * generic * sb_norm(system->n_p, system->kernel));
}
END_TEST

START_TEST(sizes_are_the_papers_less_two_corners) {
  const sb_settings settings = case_settings("cavity", 2, 8);
  const sb_system *system = assembled(&settings);
  sb_blocks variant;
  ck_assert_int_eq(system->n_u, 2 * 10 * 9);
  ck_assert_int_eq(system->n_p, 10 * 10);
  ck_assert_int_eq(sb_csr_entries(&system->blocks.a),
                   sb_pattern_sizes(&system->discretization->patches->space).nnz_a);
  ASSERT_OK(sb_assemble_free_corners(program_arena(), &settings, &variant));
  ck_assert_int_eq(variant.a.rows, 182);
  ck_assert_int_eq(sb_csr_entries(&variant.a) + 2 * sb_csr_entries(&variant.b), 17654);
}
END_TEST

START_TEST(threads_change_no_bit) {
  const sb_settings settings = case_settings("annulus", 2, 70);
  const sb_run *runs[2];
  for (int i = 0; i < 2; i++) {
    omp_set_num_threads(1 + 2 * i);
    sb_run *run = allocated(1, sizeof *run);
    ASSERT_OK(sb_run_solver(program_arena(), &settings, recipe_of("diag"),
                            &(sb_solver_options){1e-12, 20}, run));
    runs[i] = run;
  }
  ck_assert_mem_eq(runs[0]->solution, runs[1]->solution,
                   runs[0]->system.saddle.rows * sizeof(double));
}
END_TEST

static sb_status coercivity_at(int degree, int elements, double cpen) {
  sb_settings settings = case_settings("cavity", degree, elements);
  sb_discretization discretization;
  settings.cpen = cpen;
  ASSERT_OK(sb_discretize(program_arena(), &settings, &discretization));
  return sb_check_coercivity(&discretization);
}

START_TEST(coercivity_changes_at_the_critical_penalty) {
  static const double critical[] = {0.4908, 1.7270, 3.3328, 5.2119, 7.3060};
  ASSERT_OK(coercivity_at(_i + 1, 16, critical[_i] + 1e-4));
  ASSERT_FAILS(coercivity_at(_i + 1, 16, critical[_i] - 1e-4), SB_NOT_COERCIVE,
               "too small for coercivity");
}
END_TEST

START_TEST(coercivity_is_judged_on_meshes_too_large_to_factor) {
  ASSERT_OK(coercivity_at(3, 3000, 4.2));
  ASSERT_FAILS(coercivity_at(3, 3000, 2), SB_NOT_COERCIVE, "too small");
}
END_TEST

/* The critical penalty by an eigenvalue of the whole matrix, which shares nothing with the regions.
 */
START_TEST(regions_find_the_critical_penalty_of_the_whole) {
  static const int meshes[] = {17, 11, 23};
  const char *const geometries[] = {pinched_box, wavy_channel, mirrored_bend};
  sb_settings settings;
  sb_discretization discretization;
  sb_study study;
  double critical = 0;
  double residual = 0;
  double automatic = 0;
  ASSERT_OK(read_problem(geometries[_i], "", &settings));
  settings.degree = 1 + _i;
  settings.elements = meshes[_i];
  if (_i == 0)
    critical = 139.0; /* the same way, but that takes long */
  else {
    ASSERT_OK(sb_study_create(program_arena(), &settings, SB_BY_SIZE, &study));
    ASSERT_OK(sb_critical_penalty(&study, &critical, &residual));
  }
  for (int above = 0; above < 2; above++) {
    settings.cpen = critical * (above ? 1.005 : 0.995);
    ASSERT_OK(sb_discretize(program_arena(), &settings, &discretization));
    ck_assert_int_eq(sb_check_coercivity(&discretization), above ? SB_OK : SB_NOT_COERCIVE);
  }
  ASSERT_OK(sb_automatic_penalty(program_arena(), &settings, NULL, &automatic));
  ASSERT_CLOSE(automatic, fmax(2 * critical, sb_default_cpen(settings.degree)), _i ? 0 : 5e-3);
}
END_TEST

START_TEST(a_refusal_names_the_critical_penalty_and_auto_doubles_it) {
  sb_settings settings;
  ASSERT_OK(read_problem(pinched_box, "[force]\nx = y\n", &settings));
  const double critical = sb_number(
      json_array_get(records_of(SHELL(0, "$S spectrum --problem flow.ini -n 3 --json").out), 0),
      "cpen_critical");
  const char *message = SHELL(1, "$S solve --problem flow.ini -n 3").err;
  ASSERT_HAS(message, "--cpen auto");
  ASSERT_HAS(message, "is about ");
  ASSERT_CLOSE(strtod(strstr(message, "is about ") + strlen("is about "), NULL), critical, 1e-2);
  FOR_EACH (
      record,
      records_of(
          SHELL(
              0,
              "for c in solve spectrum; do $S $c --problem flow.ini -n 3 --cpen auto --json; done")
              .out))
    ASSERT_CLOSE(sb_number(record, "cpen"), 2 * critical, 3e-3);
}
END_TEST

/* One map, with its parameters in either order. Its elements are three times as long one way. */
START_TEST(no_direction_is_special) {
  static const char *const geometries[] = {
      "2\n1 1\n4 2\n0 0 1 2 3 3\n0 0 1 1\n0 1 2 3 0 1 2 3\n0 0 0 0 1 1 1 1\n1 1 1 1 1 1 1 1\n",
      "2\n1 1\n2 4\n0 0 1 1\n0 0 1 2 3 3\n0 0 1 1 2 2 3 3\n0 1 0 1 0 1 0 1\n1 1 1 1 1 1 1 1\n"};
  double norms[2];
  for (int i = 0; i < 2; i++) {
    sb_settings settings;
    ASSERT_OK(
        read_problem(geometries[i], "[boundary]\nx = y*x*(3 - x)\n[force]\ny = x\n", &settings));
    norms[i] = solved(&settings, "umfpack")->report.norms.solution.velocity_h1;
  }
  ASSERT_CLOSE(norms[0], norms[1], 1e-10);
}
END_TEST

static sb_settings operator_case(int which, int degree) {
  const char *const geometries[] = {parallelogram, wavy_channel, mirrored_bend, sheared_box,
                                    read_text("docs/examples/duct.txt")};
  sb_settings settings = case_settings(cases[which % SB_COUNT(cases)], 2, 4);
  if (which >= SB_COUNT(cases))
    ASSERT_OK(read_problem(geometries[which - SB_COUNT(cases)], "", &settings));
  settings.degree = degree;
  settings.nu = 0.3;
  return settings;
}

START_TEST(matrix_free_operators_are_the_assembled_ones) {
  const int meshes[][2] = {{1, 1}, {2, 3}, {1, 18}, {3, 17}, {8, 2}};
  for (int m = 0; m < SB_COUNT(meshes); m++) {
    sb_settings settings = operator_case(_i / 2, meshes[m][0]);
    settings.elements = meshes[m][1];
    settings.form = _i % 2;
    if (settings.problem->domain.dim == 3 && m > 1)
      break;
    const sb_system *reference = assembled(&settings);
    sb_system free_system;
    ASSERT_OK(sb_system_matrix_free(program_arena(), reference->discretization, SB_MATRIX_FREE,
                                    &reference->blocks, &free_system));
    ck_assert_ptr_null(free_system.blocks.a.start);
    const double *x = random_vector(reference->saddle.rows, 1);
    const sb_operator *const pairs[][2] = {{&free_system.a, &reference->a},
                                           {&free_system.b, &reference->b},
                                           {&free_system.bt, &reference->bt},
                                           {&free_system.q, &reference->q}};
    for (int i = 0; i < SB_COUNT(pairs); i++)
      ck_assert_double_lt(
          distance(pairs[i][1]->rows, applied(pairs[i][0], x), applied(pairs[i][1], x)), 1e-12);
  }
}
END_TEST

SUITE({&blocks_are_symmetric_and_the_kernel_is_one, 8}, {&sizes_are_the_papers_less_two_corners},
      {&threads_change_no_bit}, {&coercivity_changes_at_the_critical_penalty, 5},
      {&coercivity_is_judged_on_meshes_too_large_to_factor},
      {&regions_find_the_critical_penalty_of_the_whole, 3},
      {&a_refusal_names_the_critical_penalty_and_auto_doubles_it}, {&no_direction_is_special},
      {&matrix_free_operators_are_the_assembled_ones, 18})
