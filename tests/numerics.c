/* Helpers for the tests of the mathematics. */
#include "tests/check.h"

#include "core/input/problem_file.h"
#include "core/linalg/vector.h"

const char *const unit_square = "2 2 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n1 1 1 1\n";
const char *const parallelogram =
    "2 2 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 2 0.5 2.5\n0 0.25 1 1.25\n1 1 1 1\n";
/* C¹ at an interior knot, with knots on (2, 7). */
const char *const wavy_channel = "2 2 1\n2 1\n4 2\n2 2 2 4 7 7 7\n0 0 1 1\n0 0.5 1.4 2 0 0.5 1.4 "
                                 "2\n0 0.2 -0.2 0 1 1.3 0.9 1\n1 1 1 1 1 1 1 1\n";
/* docs/examples/bend.txt with its radial direction reversed, so that det DF < 0. */
const char *const mirrored_bend =
    "2 2 1\n1 2\n2 3\n0 0 1 1\n0 0 0 1 1 1\n1.5 1 1.0606601717798214 0.7071067811865476 0 0\n"
    "0 0 1.0606601717798214 0.7071067811865476 1.5 1\n1 1 0.7071067811865476 0.7071067811865476 1 "
    "1\n";
const char *const sheared_box =
    "3 3 1\n1 1 1\n2 2 2\n0 0 1 1\n0 0 1 1\n0 0 1 1\n0 1 0.25 1.25 0.125 1.125 0.375 1.375\n"
    "0 0 1 1 0.5 0.5 1.5 1.5\n0 0.25 0 0.25 2 2.25 2 2.25\n1 1 1 1 1 1 1 1\n";

const char *const unit_cube = "3 3 1\n1 1 1\n2 2 2\n0 0 1 1\n0 0 1 1\n0 0 1 1\n0 1 0 1 0 1 0 1\n0 "
                              "0 1 1 0 0 1 1\n0 0 0 0 1 1 1 1\n1 1 1 1 1 1 1 1\n";
/* 1 < r < 3, from three arcs of 120°. */
const char *const closed_ring =
    "2 2 1\n1 2\n2 7\n0 0 1 1\n0 0 0 1 1 2 2 3 3 3\n"
    "1 3 0.5 1.5 -0.5 -1.5 -1 -3 -0.5 -1.5 0.5 1.5 1 3\n"
    "0 0 0.8660254037844386 2.598076211353316 0.8660254037844386 2.598076211353316 0 0 "
    "-0.8660254037844386 -2.598076211353316 -0.8660254037844386 -2.598076211353316 0 0\n"
    "1 1 0.5 0.5 1 1 0.5 0.5 1 1 0.5 0.5 1 1\n";
/* The unit cube, with det DF = 0 along an edge. Its critical penalty grows with the mesh. */
const char *const pinched_box =
    "3 3 1\n2 1 1\n3 2 2\n0 0 0 1 1 1\n0 0 1 1\n0 0 1 1\n0 0 1 0 0.5 1 0 0 1 0 0.5 1\n"
    "0 0 0 1 1 1 0 0 0 1 1 1\n0 0 0 0 0 0 1 1 1 1 1 1\n1 1 1 1 1 1 1 1 1 1 1 1\n";

void assert_close(const char *what, const char *file, int line, double value, double expected,
                  double tolerance) {
  ck_assert_msg(fabs(value - expected) <= tolerance * fabs(expected),
                "%s:%d: %s is %.15g, not %.15g within %g", file, line, what, value, expected,
                tolerance);
}

double *random_vector(sb_index n, uint64_t seed) {
  double *x = allocated((size_t)n, sizeof *x);
  sb_fill_random(n, seed, x);
  return x;
}

double *applied(const sb_operator *op, const double *x) {
  double *y = random_vector(op->rows, 99); /* an operator must not count on zeros */
  ASSERT_OK(sb_apply(op, x, y));
  return y;
}

double distance(sb_index n, const double *a, const double *b) {
  double gap = 0;
  double size = 0;
  for (sb_index i = 0; i < n; i++) {
    gap += (a[i] - b[i]) * (a[i] - b[i]);
    size += b[i] * b[i];
  }
  return sqrt(gap / size);
}

sb_settings case_settings(const char *name, int degree, int elements) {
  sb_settings settings = sb_default_settings(NULL, degree, elements);
  ASSERT_OK(sb_problem_load(
      program_arena(), &(sb_problem_choice){.name = name, .nu = NAN, .reaction = NAN}, &settings));
  return settings;
}

sb_status load_file(const char *path, sb_settings *settings) {
  return sb_problem_load(
      program_arena(),
      &(sb_problem_choice){.name = path, .is_path = true, .nu = NAN, .reaction = NAN}, settings);
}

const sb_system *assembled(const sb_settings *settings) {
  sb_run *run = allocated(1, sizeof *run);
  ASSERT_OK(sb_discretize(program_arena(), settings, &run->discretization));
  ASSERT_OK(sb_system_assemble(program_arena(), &run->discretization, &run->system));
  return &run->system;
}

static const sb_recipe *parsed(const char *text, bool linear) {
  const sb_recipe *recipe = NULL;
  ASSERT_OK(sb_recipe_parse(
      program_arena(), text,
      &(sb_recipe_context){.inner_tolerance = SB_DEFAULT_INNER_TOLERANCE, .linear = linear},
      &recipe));
  return recipe;
}

const sb_recipe *recipe_of(const char *text) {
  return parsed(text, false);
}

const sb_recipe *form_of(const char *text) {
  return sb_preconditioner_of(parsed(text, true));
}

const sb_run *solved(const sb_settings *settings, const char *solver) {
  sb_run *run = allocated(1, sizeof *run);
  ASSERT_OK(
      sb_run_solver(program_arena(), settings, recipe_of(solver), &SB_DEFAULT_SOLVER_OPTIONS, run));
  ck_assert_msg(run->report.stop == SB_CONVERGED, "%s stopped at %g on %s", solver,
                run->report.residual, settings->problem->name);
  return run;
}

sb_status read_problem(const char *geometry, const char *sections, sb_settings *settings) {
  write_text("shape.txt", geometry);
  *settings = sb_default_settings(NULL, 2, 4);
  return load_file(write_text("flow.ini", text_of("[problem]\ngeometry = shape.txt\n%s", sections)),
                   settings);
}
