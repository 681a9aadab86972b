/* Sides that nearly meet. */
#include "tests/check.h"

/* The ring 1 < r < 2 as four arcs, which end at this angle. */
static const char *ring_to(double end) {
  const char *text = "2 2 4 0 0\n";
  for (int arc = 0; arc < 4; arc++) {
    const double from = arc * SB_PI / 2;
    const double half = ((arc == 3 ? end : from + SB_PI / 2) - from) / 2;
    text = text_of("%sPATCH\n1 2\n2 3\n0 0 1 1\n0 0 0 1 1 1\n", text);
    for (int row = 0; row < 3; row++, text = text_of("%s\n", text))
      for (int point = 0; point < 6; point++) {
        const int step = point / 2;
        const double angle = from + step * half;
        const double weight = step == 1 ? cos(half) : 1;
        const double values[] = {(1 + point % 2) * cos(angle), (1 + point % 2) * sin(angle),
                                 weight};
        text = text_of("%s%.17g ", text, values[row]);
      }
  }
  return text;
}

static const char *const couette =
    "body = in\n[boundary.in]\nwhere = x^2 + y^2 < 1.1\nx = -y\ny = x\n";

/* The key that a message advises. */
static const char *advice_in(const char *message) {
  ASSERT_HAS(message, "gap = ");
  const char *key = strstr(message, "gap = ");
  return text_of("gap = %.*s\n", (int)strcspn(key + 6, " "), key + 6);
}

/* Couette's torque is −16π/3, up to the share of the ring that is missing or doubled. */
START_TEST(a_ring_that_nearly_closes_is_named_and_can_be_joined) {
  static const double ends[] = {6.283, 6.28, 6.2833, 6.29};
  const bool overlaps = ends[_i] > 2 * SB_PI;
  sb_settings settings;
  ck_assert_int_eq(read_problem(ring_to(ends[_i]), couette, &settings),
                   overlaps ? SB_BAD_INPUT : SB_OK);
  const char *message =
      text_of("%s", overlaps ? sb_error_message() : settings.problem->warnings.text);
  ASSERT_HAS(message, "side 3 of patch 1 and side 4 of patch 4");
  ASSERT_LACKS(message, "such pairs");
  ASSERT_OK(
      read_problem(ring_to(ends[_i]), text_of("%s%s", advice_in(message), couette), &settings));
  ck_assert_str_eq(settings.problem->warnings.text, "");
  settings.elements = 8;
  ASSERT_CLOSE(solved(&settings, "umfpack")->report.norms.boundaries.body.torque[2],
               -16 * SB_PI / 3, fabs(ends[_i] / (2 * SB_PI) - 1) + 1e-5);
}
END_TEST

START_TEST(a_gap_holds_no_rotation) {
  sb_settings settings;
  ASSERT_OK(read_problem(ring_to(6.28), "gap = 0.01\n[boundary]\ntype = slip\n", &settings));
  ASSERT_FAILS(sb_check_settings(&settings), SB_BAD_INPUT, "rigid motion");
}
END_TEST

static const char *two_boxes(int dim, double apart, double offset) {
  const test_box boxes[] = {{{0}}, {{1 + apart, offset}, dim == 2 ? 9 : 33}};
  return boxes_text(dim, boxes, 2, 0);
}

START_TEST(boxes_are_named_up_to_a_hundredth_apart) {
  static const struct {
    double apart, offset;
    const char *warning;
  } cases[] = {{5e-5, 0, "up to 5e-05 apart"},
               {1e-3, 0, "up to 0.001 apart"},
               {1e-2, 0, "up to 0.01 apart"},
               {1e-3, 0.2, "must trace the same points"},
               {0.05, 0}};
  const int dim = 2 + _i;
  for (int c = 0; c < SB_COUNT(cases); c++) {
    sb_settings settings;
    const char *geometry = two_boxes(dim, cases[c].apart, cases[c].offset);
    ASSERT_OK(read_problem(geometry, "", &settings));
    const char *warning = settings.problem->warnings.text;
    ck_assert_int_eq(settings.problem->domain.pieces, 2);
    ck_assert_msg(cases[c].warning ? strstr(warning, cases[c].warning) != NULL : !*warning,
                  "%g apart: the warning is '%s'", cases[c].apart, warning);
    if (!cases[c].warning || cases[c].offset > 0)
      continue;
    ASSERT_OK(read_problem(
        geometry, text_of("%s[boundary]\nx = 1\n[exact]\nx = 1\n", advice_in(warning)), &settings));
    ck_assert_int_eq(settings.problem->domain.pieces, 1);
    ck_assert_double_lt(solved(&settings, "mg")->report.norms.error.velocity_l2, 1e-9);
  }
}
END_TEST

#define STRIP(low, high)                                                                           \
  "PATCH\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 100 0 100\n" #low " " #low " " #high " " #high "\n1 1 1 "  \
  "1\n"

START_TEST(a_wide_gap_does_not_reach_across_a_thin_patch) {
  sb_settings settings;
  ASSERT_OK(read_problem("2 2 3 0 0\n" STRIP(0, 1) STRIP(1.2, 2) STRIP(1.01, 1.19), "gap = 0.05\n",
                         &settings));
  const sb_domain *domain = &settings.problem->domain;
  ck_assert_int_eq(domain->interface_count, 2);
  for (int i = 0; i < domain->interface_count; i++)
    ck_assert_int_eq(domain->interfaces[i].face[1].patch, 2);
}
END_TEST

START_TEST(a_listed_interface_gives_its_gap) {
  const char *geometry =
      "2 2 2 1 0\n" STRIP(0, 1) "PATCH\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 100 0 100\n"
                                "1 1.2 2 2\n1 1 1 1\nINTERFACE\n1 4\n2 3\n1\n";
  sb_settings settings;
  ASSERT_FAILS(read_problem(geometry, "", &settings), SB_BAD_INPUT, "listed as an interface, but");
  ASSERT_OK(read_problem(geometry, advice_in(sb_error_message()), &settings));
  ck_assert_int_eq(settings.problem->domain.pieces, 1);
  ASSERT_FAILS(read_problem(geometry, "gap = 0.5\n", &settings), SB_BAD_INPUT,
               ":3: the gap is a share");
}
END_TEST

/* The second patch's side 2 ends along its side 3, so its Jacobian vanishes at (1, 0). */
START_TEST(a_cusp_is_no_overlap) {
  const char *geometry =
      "2 2 2 0 0\n"
      "PATCH 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n-1 -1 0 0\n1 1 1 1\n"
      "PATCH 2\n1 2\n2 3\n0 0 1 1\n0 0 0 1 1 1\n0 1 0 0.5 0 0.5\n0 0 0.5 0 1 1\n1 1 1 1 1 1\n";
  sb_settings settings;
  ASSERT_OK(read_problem(geometry, "", &settings));
  ck_assert_int_eq(settings.problem->domain.interface_count, 1);
  const sb_map *map = &settings.problem->domain.shapes[1].map;
  ck_assert(!sb_map_invert_from(map, (const double[]){1.1, -0.1, 0}, (double[]){1, 0, 0}));
  ck_assert(sb_map_invert_from(map, (const double[]){0.4, 0.1, 0}, (double[]){1, 0, 0}));
  ck_assert(sb_map_invert_from(map, (const double[]){1, 0, 0}, (double[]){1, 0, 0}));
}
END_TEST

START_TEST(a_gap_is_named_in_any_direction) {
  test_box boxes[2] = {{{0}}};
  sb_settings settings;
  boxes[1].corner[_i] = 1.001;
  ASSERT_OK(read_problem(boxes_text(3, boxes, 2, 0), "", &settings));
  ASSERT_HAS(settings.problem->warnings.text, text_of("side %d of patch 1", 2 * _i + 2));
}
END_TEST

SUITE({&a_ring_that_nearly_closes_is_named_and_can_be_joined, 4}, {&a_gap_holds_no_rotation},
      {&boxes_are_named_up_to_a_hundredth_apart, 2},
      {&a_wide_gap_does_not_reach_across_a_thin_patch}, {&a_listed_interface_gives_its_gap},
      {&a_cusp_is_no_overlap}, {&a_gap_is_named_in_any_direction, SB_MAX_DIM})
