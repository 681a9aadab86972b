/* The boundaries that a geometry file lists, by number and by name. */
#include "tests/check.h"

#define SQUARE "PATCH\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n1 1 1 1\n"
#define BASIS "<Basis><KnotVector degree='1'>0 0 1 1</KnotVector></Basis>"
#define XML_SQUARE(id, points)                                                                     \
  "<Geometry type='TensorBSpline2' id='" #id "'><Basis>" BASIS BASIS "</Basis><coefs>" points      \
  "</coefs></Geometry>"

static const char *const two_squares = "<xml>" XML_SQUARE(0, "0 0 1 0 0 1 1 1")
    XML_SQUARE(1, "1 0 2 0 1 1 2 1") "<MultiPatch><patches type='id_range'>0 "
                                     "1</patches><interfaces>0 2 1 1 0 1 1 1</interfaces>"
                                     "<boundary>0 1 0 3 0 4 1 2 1 3 1 4</boundary><boundary "
                                     "name='Lid'>0 4 1 4</boundary>"
                                     "<boundary name='entr\xC3\xA9"
                                     "e'>0 1</boundary><boundary name='ends'>0 1</boundary>"
                                     "<boundary name='ends'>1 2</boundary></MultiPatch></xml>";
static const char *const one_square =
    "2 2 1 0 1\n" SQUARE "SUBDOMAIN 1\n1\nBOUNDARY 1\n1\n1 4\nBOUNDARY 2\n1\n1 2\n"
    "BOUNDARY rest\n2\n1 1\n1 3\n";
/* It is cut in two at its kink. */
static const char *const kinked =
    "2 2 1\n1 1\n3 2\n0 0 0.3 1 1\n0 0 1 1\n0 1 3 0 1 3\n0 0 0 1 1 2\n"
    "1 1 1 1 1 1\nBOUNDARY roof\n1\n1 4\n";

/* "0.4 1.4" for side 4 of the first two patches. */
static const char *body_of(const sb_domain *domain) {
  const char *sides = "";
  for (int p = 0; p < domain->count; p++)
    for (int side = 0; side < 2 * domain->dim; side++)
      if (domain->shapes[p].sides[side].on_body)
        sides = joined(sides, " ", text_of("%d.%d", p, side + 1));
  return sides;
}

START_TEST(a_name_or_a_number_means_its_sides) {
  const struct {
    const char *geometry, *name, *sides, *warning;
  } cases[] = {{two_squares, "lid", "0.4 1.4"},
               {two_squares, "2", "0.4 1.4"},
               {two_squares, "1", "0.1 0.3 0.4 1.2 1.3 1.4"},
               {two_squares,
                "entr\xC3\xA9"
                "e",
                "0.1"},
               {two_squares, "ends", "0.1 1.2"},
               {one_square, "1", "0.1", "means the patch's side 1, not the sides of 'BOUNDARY 1'"},
               {one_square, "2", "0.2"},
               {one_square, "boundary 1", "0.4"},
               {one_square, "rest", "0.1 0.3"},
               {kinked, "roof", "0.4 1.4"},
               {"2 2 1\n" SQUARE "BOUNDARY 1\n2\n1 4\n", "3", "0.3", "boundaries are left out"}};
  for (int c = 0; c < SB_COUNT(cases); c++) {
    sb_settings settings;
    const char *section = _i ? text_of("[boundary.%s]\n", cases[c].name) : "";
    ASSERT_OK(read_problem(cases[c].geometry, text_of("body = %s\n%s", cases[c].name, section),
                           &settings));
    const char *warning = settings.problem->warnings.text;
    ck_assert_str_eq(body_of(&settings.problem->domain), cases[c].sides);
    ck_assert_msg(cases[c].warning ? strstr(warning, cases[c].warning) != NULL : !*warning,
                  "%s: the warning is '%s'", cases[c].name, warning);
  }
}
END_TEST

START_TEST(a_side_of_two_boundaries_takes_one_condition) {
  sb_settings settings;
  ASSERT_FAILS(read_problem(two_squares, "[boundary.1]\n[boundary.lid]\n", &settings), SB_BAD_INPUT,
               "side 4 of patch 0 is claimed twice");
  ASSERT_FAILS(read_problem(two_squares, "[boundary.top]\n", &settings), SB_BAD_INPUT,
               "boundary.Lid");
}
END_TEST

/* Poiseuille flow in each half has the norm √(4/30), and in one whole channel √32 times that. */
START_TEST(sides_that_are_listed_as_a_boundary_stay_walls) {
  const char *halves = "2 2 2 0 0\nPATCH\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 4 0 4\n0 0 1 1\n1 1 1 1\n"
                       "PATCH\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 4 0 4\n1 1 2 2\n1 1 1 1\n";
  sb_settings settings;
  ASSERT_OK(read_problem(text_of("%s%s", halves, _i ? "BOUNDARY\n2\n1 4\n2 3\n" : ""),
                         "form = laplace\n[boundary.in]\nwhere = x < 1e-6\ntype = outflow\nx = 8\n"
                         "[boundary.out]\nwhere = x > 3.999\ntype = outflow\n",
                         &settings));
  const sb_report *report = &solved(&settings, "umfpack")->report;
  ASSERT_CLOSE(report->norms.solution.velocity_l2, sqrt((_i ? 2 : 32) * 4.0 / 30), 1e-10);
  ck_assert_int_eq(count_of(report->warnings.text, "coincide"), _i);
  ASSERT_OK(read_problem(text_of("%s%s", closed_ring, _i ? "BOUNDARY seam\n2\n1 3\n1 4\n" : ""), "",
                         &settings));
  ck_assert_int_eq(count_of(settings.problem->warnings.text, "coincide"), _i);
}
END_TEST

SUITE({&a_name_or_a_number_means_its_sides, 2}, {&a_side_of_two_boundaries_takes_one_condition},
      {&sides_that_are_listed_as_a_boundary_stay_walls, 2})
