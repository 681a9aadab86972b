#include "tests/check.h"

#include "library/stokesbench.h"

static int fetch(void *context, sb_stokes *system) {
  sb_matrix *matrices = context;
  return sb_stokes_matrix(system, SB_MATRIX_A, &matrices[0]) ||
         sb_stokes_matrix(system, SB_MATRIX_Q, &matrices[1]);
}

static int jacobi(void *context, int n, const double *x, double *y) {
  const sb_matrix *matrices = context;
  const sb_matrix *m = &matrices[matrices[1].rows == n];
  for (int i = 0; i < n; i++)
    for (int e = m->start[i]; e < m->start[i + 1]; e++)
      if (m->column[e] == i)
        y[i] = x[i] * (1 / m->value[e]);
  return 0;
}

static int cubed(void *context, int n, const double *x, double *y) {
  for (int i = 0; i < n; i++)
    y[i] = x[i] * x[i] * x[i];
  return context ? 7 : 0;
}

START_TEST(a_users_preconditioner_gives_the_built_in_record) {
  static const char *const fields[] = {
      "iterations",  "velocity_h1", "nnz",         "gamma_a_min", "gamma_q_max",
      "eig_neg_min", "eig_neg_max", "eig_pos_min", "eig_pos_max", "iteration_bound"};
  enum { SOLVE_FIELDS = 3 };
  const char *names[] = {"mine", _i ? "ideal-diag" : "diag"};
  double values[2][SB_COUNT(fields)];
  sb_matrix matrices[2];
  sb_stokes *system = NULL;
  ASSERT_OK(sb_stokes_create("docs/examples/bend.ini", 1, 4, &system));
  ASSERT_OK(sb_stokes_set(system, "degree", 2));
  ASSERT_OK(sb_stokes_set(system, "nu", 2));
  ASSERT_OK(sb_stokes_add_preconditioner(
      system, names[0], &(sb_callbacks){fetch, _i ? NULL : jacobi, jacobi, matrices}));
  for (int i = 0; i < 2; i++)
    for (int f = 0; f < SB_COUNT(fields); f++) {
      if (f == 0 || f == SOLVE_FIELDS)
        ASSERT_OK((f ? sb_stokes_spectrum : sb_stokes_solve)(system, names[i]));
      values[i][f] = sb_stokes_number(system, fields[f]);
    }
  for (int f = 0; f < SB_COUNT(fields); f++)
    ASSERT_CLOSE(values[0][f], values[1][f], 1e-9);
  ASSERT_CLOSE(sb_stokes_number(system, "cpen"), 15, 0);

  FILE *out = fopen(scratch("records"), "w");
  ASSERT_OK(sb_stokes_write(system, "json", out));
  ck_assert_int_eq(fclose(out), 0);
  const json_t *own = json_array_get(records_of(read_text(scratch("records"))), 0);
  json_t *command = json_array_get(records_of(SHELL(0, "$S solve -n 2 --json").out), 0);
  const char *key = NULL;
  const json_t *value = NULL;
  json_object_foreach (command, key, value)
    ck_assert_msg(json_object_get(own, key), "the library's record lacks %s", key);
  sb_stokes_destroy(system);
}
END_TEST

START_TEST(misuse_is_named_and_changes_nothing) {
  sb_stokes *system = NULL;
  ASSERT_FAILS(sb_stokes_create("cavity", 0, 4, &system), SB_BAD_INPUT, "degree");
  ck_assert_ptr_null(system);
  ASSERT_OK(sb_stokes_create("cavity", 2, 4, &system));
  ASSERT_FAILS(sb_stokes_set(system, "penalty", 1), SB_BAD_INPUT, "no setting");
  ASSERT_FAILS(sb_stokes_set(system, "nu", NAN), SB_BAD_INPUT, "viscosity");
  ASSERT_FAILS(sb_stokes_set(system, "elements", 2.5), SB_BAD_INPUT, "whole number");
  ASSERT_FAILS(sb_stokes_solve(system, "magic"), SB_BAD_INPUT, "no solver");
  ASSERT_OK(sb_stokes_add_preconditioner(system, "nonlinear", &(sb_callbacks){.velocity = cubed}));
  ASSERT_OK(sb_stokes_add_preconditioner(system, "failing",
                                         &(sb_callbacks){.pressure = cubed, .context = system}));
  ASSERT_FAILS(sb_stokes_spectrum(system, "nonlinear"), SB_NOT_DEFINITE, "has no spectrum");
  ASSERT_FAILS(sb_stokes_solve(system, "failing"), SB_LIBRARY_ERROR,
               "pressure callback returned 7");
  ck_assert(isnan(sb_stokes_number(system, "iterations")));
  ASSERT_OK(sb_stokes_solve(system, "ideal"));
  ASSERT_CLOSE(sb_stokes_number(system, "elements"), 4, 0);
  sb_stokes_destroy(system);
}
END_TEST

SUITE({&a_users_preconditioner_gives_the_built_in_record, 2},
      {&misuse_is_named_and_changes_nothing})
