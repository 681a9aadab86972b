#include "tests/check.h"

#include "core/assembly/coercivity.h"
#include "core/assembly/free_corners.h"
#include "core/linalg/vector.h"

#include <omp.h>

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
                   sb_pattern_sizes(&system->discretization->space).nnz_a);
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
    ASSERT_OK(sb_run_solver(program_arena(), &settings, sb_solver_named("diag"),
                            &(sb_solver_options){1e-12, 1e-6, 20}, run));
    runs[i] = run;
  }
  ck_assert_mem_eq(runs[0]->solution, runs[1]->solution,
                   runs[0]->system.saddle.rows * sizeof(double));
}
END_TEST

START_TEST(layers_hold_the_rows_of_the_whole) {
  const sb_settings settings = case_settings(_i ? "cube" : "annulus", 2, 4);
  const sb_system *system = assembled(&settings);
  const sb_space *space = &system->discretization->space;
  const sb_space part = sb_space_layers(space, 2, 5);
  const double *x = random_vector(system->n_u, 1);
  const double *whole = applied(&system->a, x);
  double *own = random_vector(part.n_u, 2);
  sb_blocks rows;
  ASSERT_OK(sb_assemble_rows(program_arena(), system->discretization, &part, SB_ALL_TERMS, &rows));
  ck_assert_int_lt(rows.a.rows, system->n_u);
  sb_csr_multiply(&rows.a, x, own);
  for (int c = 0; c < space->dim; c++)
    for (sb_index i = 0; i < part.velocity[c].count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(&part.velocity[c], i, index);
      const sb_index row = sb_field_unknown(&space->velocity[c], index);
      ck_assert_double_eq_tol(own[part.velocity[c].offset + i], whole[row], 1e-12);
      ck_assert_double_eq(rows.f[part.velocity[c].offset + i], system->rhs[row]);
    }
}
END_TEST

static sb_status coercivity_at(int degree, int elements, double cpen) {
  sb_settings settings = case_settings("cavity", degree, elements);
  sb_discretization discretization;
  settings.cpen = cpen;
  ASSERT_OK(sb_discretize(program_arena(), &settings, SB_NORMAL_FIXED, &discretization));
  return sb_check_coercivity(program_arena(), &discretization);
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
    if (settings.problem->map.dim == 3 && m > 1)
      break;
    const sb_system *reference = assembled(&settings);
    sb_system free_system;
    ASSERT_OK(sb_system_matrix_free(program_arena(), reference->discretization, &reference->blocks,
                                    &free_system));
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
      {&threads_change_no_bit}, {&layers_hold_the_rows_of_the_whole, 2},
      {&coercivity_changes_at_the_critical_penalty, 5},
      {&coercivity_is_judged_on_meshes_too_large_to_factor},
      {&matrix_free_operators_are_the_assembled_ones, 18})
