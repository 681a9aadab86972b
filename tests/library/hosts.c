/* The library inside a program that changes its threads, forks, or gives it bad callbacks. */
#include "library/stokesbench.h"
#include "tests/check.h"

#include <omp.h>
#include <sys/wait.h>
#include <unistd.h>

static sb_stokes *system_of(const char *problem, int elements) {
  sb_stokes *system = NULL;
  ck_assert_msg(sb_stokes_create(problem, 2, elements, &system) == 0, "%s", sb_stokes_error());
  return system;
}

static double solved_norm(sb_stokes *system, const char *solver) {
  ck_assert_msg(sb_stokes_solve(system, solver) == 0, "%s", sb_stokes_error());
  return sb_stokes_number(system, "velocity_l2");
}

static int add_threads(void *context) {
  omp_set_num_threads(*(const int *)context);
  return 0;
}

START_TEST(the_host_may_add_threads_at_any_time) {
  const char *const problems[] = {"sinker", "cavity", "annulus"};
  int many = 2 * omp_get_num_procs() + 1;
  omp_set_num_threads(1);
  sb_stokes *system = system_of(problems[_i], 64);
  const double alone = solved_norm(system, "stream");
  ck_assert_int_eq(sb_stokes_on_progress(system, add_threads, &many), 0);
  ck_assert_int_eq(sb_stokes_set(system, "elements", 64), 0);
  ck_assert_double_eq(solved_norm(system, "stream"), alone);
  omp_set_num_threads(many);
  ck_assert_double_eq(solved_norm(system, "stream"), alone);
  ck_assert_double_eq(sb_stokes_number(system, "threads"), many);
  sb_stokes_destroy(system);
}
END_TEST

START_TEST(a_child_process_can_solve) {
  omp_set_num_threads(2);
  sb_stokes *system = system_of("annulus", 32);
  const double norm = solved_norm(system, "ideal");
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(sb_stokes_solve(system, "ideal") != 0 || sb_stokes_number(system, "velocity_l2") != norm);
  }
  int status = -1;
  ck_assert_int_eq(waitpid(child, &status, 0), child);
  ck_assert_int_eq(status, 0);
  ck_assert_double_eq(solved_norm(system, "ideal"), norm);
  sb_stokes_destroy(system);
}
END_TEST

static int stop_at_second_call(void *context) {
  usleep(60000); /* so that the next step asks again */
  return ++*(int *)context == 2;
}

START_TEST(a_spectrum_can_be_stopped) {
  sb_stokes *system = system_of("cavity", _i ? 32 : 4);
  int calls = 0;
  ck_assert_int_eq(sb_stokes_on_progress(system, stop_at_second_call, &calls), 0);
  ck_assert_int_ne(sb_stokes_spectrum(system, "ideal"), 0);
  ASSERT_HAS(sb_stokes_error(), "interrupted");
  ck_assert_int_eq(calls, 2);
  ck_assert_int_eq(sb_stokes_on_progress(system, NULL, NULL), 0);
  ck_assert_int_eq(sb_stokes_spectrum(system, "ideal"), 0);
  sb_stokes_destroy(system);
}
END_TEST

static int start_a_spectrum(void *other) {
  return sb_stokes_spectrum(other, "ideal") != 0 && strstr(sb_stokes_error(), "one at a time");
}

START_TEST(a_spectrum_inside_another_is_refused) {
  sb_stokes *outer = system_of("cavity", 4);
  sb_stokes *inner = system_of("cavity", 4);
  ck_assert_int_eq(sb_stokes_on_progress(outer, start_a_spectrum, inner), 0);
  ck_assert_int_eq(sb_stokes_spectrum(outer, "ideal"), SB_INTERRUPTED);
  ck_assert_int_eq(sb_stokes_spectrum(inner, "ideal"), 0);
  sb_stokes_destroy(inner);
  sb_stokes_destroy(outer);
}
END_TEST

static int spoil_one_entry(void *context, int n, const double *x, double *y) {
  memcpy(y, x, (size_t)n * sizeof *x);
  y[3] = *(const double *)context;
  return 0;
}

START_TEST(a_callback_that_returns_no_number_is_named) {
  double value = _i ? INFINITY : NAN;
  sb_stokes *system = system_of("cavity", 4);
  const sb_part_callbacks part = {.apply = spoil_one_entry, .context = &value};
  const sb_callbacks whole = {.pressure = spoil_one_entry, .context = &value};
  ck_assert_int_eq(sb_stokes_add_block(system, "mine", &part), 0);
  ck_assert_int_eq(sb_stokes_add_preconditioner(system, "whole", &whole), 0);
  ck_assert_int_ne(sb_stokes_solve(system, "minres(diagonal(mine, cholesky))"), 0);
  ASSERT_HAS(sb_stokes_error(),
             _i ? "mine returned an infinite value" : "mine returned NaN at index 3");
  ck_assert_int_ne(sb_stokes_spectrum(system, "whole"), 0);
  ASSERT_HAS(sb_stokes_error(), "the pressure callback returned");
  sb_stokes_destroy(system);
}
END_TEST

START_TEST(a_misspelt_case_offers_the_nearest) {
  const char *const names[][2] = {{"cavty", "cavity"},
                                  {"Cavity3D", "cavity3d"},
                                  {"cilynder", "cylinder"},
                                  {"sinker_3d", "sinker3d"}};
  sb_stokes *system = NULL;
  for (int i = 0; i < SB_COUNT(names); i++) {
    ck_assert_int_ne(sb_stokes_create(names[i][0], 2, 4, &system), 0);
    ck_assert_str_eq(strrchr(sb_stokes_error(), ' ') + 1, names[i][1]);
  }
  ck_assert_int_ne(sb_stokes_create("cavity.ini", 2, 4, &system), 0);
  ASSERT_HAS(sb_stokes_error(), "No such file");
}
END_TEST

START_TEST(what_can_be_set_can_be_read) {
  const struct {
    const char *name;
    double value;
  } settings[] = {
      {"degree", 3},  {"elements", 5},       {"cpen", 50},        {"nu", 2},
      {"laplace", 1}, {"tol", 1e-7},         {"inner_tol", 1e-3}, {"max_iterations", 77},
      {"grading", 4}, {"param_contrast", 9}, {"cpen_auto", 1}};
  sb_stokes *system = system_of("sinker", 4);
  for (int i = 0; i < SB_COUNT(settings); i++) {
    double value = NAN;
    ck_assert_int_eq(sb_stokes_set(system, settings[i].name, settings[i].value), 0);
    ck_assert_int_eq(sb_stokes_get(system, settings[i].name, &value), 0);
    ck_assert_double_eq(value, settings[i].value);
  }
  sb_stokes_destroy(system);
}
END_TEST

SUITE({&the_host_may_add_threads_at_any_time, 3}, {&a_child_process_can_solve},
      {&a_spectrum_can_be_stopped, 2}, {&a_spectrum_inside_another_is_refused},
      {&a_callback_that_returns_no_number_is_named, 2}, {&a_misspelt_case_offers_the_nearest},
      {&what_can_be_set_can_be_read})
