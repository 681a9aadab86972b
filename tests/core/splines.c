#include "tests/check.h"

#include "core/splines/gauss.h"
#include "core/splines/grading.h"

static const sb_break kink = {0.3, 1};

static sb_axis broken_axis(int degree) {
  sb_axis axis;
  ASSERT_OK(sb_axis_create(program_arena(), &(sb_mesh){2, degree, {3}, degree + 2, {{1, &kink}}}, 0,
                           &axis));
  return axis;
}

START_TEST(gauss_rules_are_exact_to_their_degree) {
  const int count = _i + 1;
  double points[SB_MAX_ORDER];
  double weights[SB_MAX_ORDER];
  sb_gauss_rule(count, points, weights);
  for (int power = 0; power < 2 * count; power++) {
    double sum = 0;
    for (int q = 0; q < count; q++)
      sum += weights[q] * pow(points[q], power);
    ASSERT_CLOSE(sum, 1.0 / (power + 1), 1e-14);
  }
}
END_TEST

START_TEST(splines_sum_to_one_and_have_their_derivatives) {
  const sb_axis axis = broken_axis(_i + 1);
  const double step = 1e-6;
  for (const sb_bspline *basis = axis.basis; basis < axis.basis + SB_BASIS_COUNT; basis++)
    for (int sample = 0; sample < 20; sample++) {
      const double xi = (sample + 0.37) / 20;
      double values[3][3][SB_MAX_ORDER];
      double sum = 0;
      for (int i = 0; i < 3; i++)
        sb_bspline_evaluate(basis, sb_bspline_first(basis, xi), xi + (i - 1) * step, 2, values[i]);
      for (int a = 0; a <= basis->degree; a++) {
        sum += values[1][0][a];
        ck_assert_double_ge(values[1][0][a], 0);
        for (int r = 1; r <= 2; r++)
          ck_assert_double_eq_tol(values[1][r][a],
                                  (values[2][r - 1][a] - values[0][r - 1][a]) / (2 * step),
                                  1e-6 * pow(10, 2 * r - 2));
      }
      ASSERT_CLOSE(sum, 1, 1e-14);
    }
}
END_TEST

START_TEST(overlaps_are_those_of_the_supports) {
  const sb_axis axis = broken_axis(_i + 1);
  const sb_bspline *low = &axis.basis[SB_LOW];
  const sb_bspline *high = &axis.basis[SB_HIGH];
  ck_assert_int_eq(axis.elements, 6);
  ck_assert_int_eq(low->count, 6 + low->degree + (low->degree - 1)); /* C⁰ at the kink */
  for (sb_index i = 0; i < low->count; i++) {
    sb_index begin = 0;
    sb_index end = 0;
    sb_axis_overlap(&axis, SB_LOW, i, SB_HIGH, &begin, &end);
    for (sb_index j = 0; j < high->count; j++)
      ck_assert_int_eq(j >= begin && j < end, fmax(low->knots[i], high->knots[j]) <
                                                  fmin(low->knots[i + low->degree + 1],
                                                       high->knots[j + high->degree + 1]));
  }
}
END_TEST

START_TEST(maps_have_their_derivatives_and_inverses) {
  sb_settings settings = case_settings(_i ? "annulus-polar" : "annulus", 2, 2);
  if (_i >= 2)
    ASSERT_OK(
        read_problem(_i == 2 ? wavy_channel : read_text("docs/examples/duct.txt"), "", &settings));
  const sb_map *map = &settings.problem->domain.shapes->map;
  const double xi[SB_MAX_DIM] = {0.71, 0.23, map->dim == 3 ? 0.6 : 0};
  const double step = 1e-5;
  double found[SB_MAX_DIM];
  sb_map_point here;
  sb_map_evaluate(map, xi, &here);
  for (int j = 0; j < map->dim; j++) {
    sb_map_point sides[2];
    for (int s = 0; s < 2; s++) {
      double moved[SB_MAX_DIM] = {xi[0], xi[1], xi[2]};
      moved[j] += s ? step : -step;
      sb_map_evaluate(map, moved, &sides[s]);
    }
    for (int i = 0; i < map->dim; i++) {
      ck_assert_double_eq_tol(here.jacobian[i][j], (sides[1].x[i] - sides[0].x[i]) / (2 * step),
                              1e-9);
      for (int l = 0; l < map->dim; l++)
        ck_assert_double_eq_tol(here.hessian[i][l][j],
                                (sides[1].jacobian[i][l] - sides[0].jacobian[i][l]) / (2 * step),
                                1e-9);
    }
  }
  ck_assert(sb_map_invert(map, here.x, found));
  ck_assert_double_lt(distance(map->dim, found, xi), 1e-11);
  ck_assert(!sb_map_invert(map, (const double[]){-3, -3, 0}, found));
  if (_i < 2)
    ASSERT_CLOSE(hypot(here.x[0], here.x[1]), 1 + xi[0], 1e-14);
}
END_TEST

START_TEST(a_graded_mesh_keeps_the_breaks_of_its_geometry) {
  enum { ELEMENTS = 5 };
  const sb_break at[] = {{.xi = 0.2}, {.xi = 0.65}};
  const sb_breaks breaks = {.count = SB_COUNT(at), .at = at};
  const double rate = sb_grading_rate(breaks, ELEMENTS, 30);
  double least = 1;
  double most = 0;
  for (int span = 0; span <= breaks.count; span++) {
    double before = sb_graded_point(breaks, span, 0, ELEMENTS, rate);
    ck_assert_double_eq_tol(before, sb_break_position(breaks, span), 1e-14);
    for (int e = 1; e <= ELEMENTS; e++) {
      const double next = sb_graded_point(breaks, span, e, ELEMENTS, rate);
      least = fmin(least, next - before);
      most = fmax(most, next - before);
      before = next;
    }
    ck_assert_double_eq_tol(before, sb_break_position(breaks, span + 1), 1e-14);
  }
  ASSERT_CLOSE(most / least, 30, 1e-9);
}
END_TEST

SUITE({&gauss_rules_are_exact_to_their_degree, SB_MAX_ORDER},
      {&splines_sum_to_one_and_have_their_derivatives, SB_MAX_DEGREE},
      {&overlaps_are_those_of_the_supports, 4}, {&maps_have_their_derivatives_and_inverses, 4},
      {&a_graded_mesh_keeps_the_breaks_of_its_geometry})
