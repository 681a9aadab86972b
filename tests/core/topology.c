/* Geometry files of several patches, and the boundaries that a problem file puts on them. */
#include "tests/check.h"

#define BILINEAR "PATCH\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n"
#define LEFT BILINEAR "0 1 0 1\n0 0 1 1\n1 1 1 1\n"
#define RIGHT BILINEAR "1 3 1 3\n1 2 0 0\n1 1 1 1\n"
#define KNOTS(index)                                                                               \
  "<Basis type='BSplineBasis' index='" #index                                                      \
  "'><KnotVector degree='1'>0 0 1 1</KnotVector></Basis>"
#define XML_LEFT                                                                                   \
  "<Geometry type='TensorBSpline2' id='7'><Basis>" KNOTS(0)                                        \
      KNOTS(1) "</Basis>\n<coefs geoDim='3'>0 0 0 1 0 0\n0 1 0 1 1 0</coefs></Geometry>\n"
#define XML_RIGHT                                                                                  \
  "<Geometry type='TensorNurbs2' id='8'><Basis><Basis>" KNOTS(0)                                   \
      KNOTS(1) "</Basis><weights>2 2 2 2</weights></Basis>\n<coefs geoDim='2'>1 1 3 2 1 0 3 "      \
               "0</coefs></Geometry>\n"
#define XML_WHOLE(orientation)                                                                     \
  "<MultiPatch><patches type='id_range'>7 8</patches><interfaces>7 2 8 1 0 1 0 " #orientation      \
  "</interfaces></MultiPatch>"

static const char *const swirl = "[force]\nx = y\n";

static double velocity_of(const char *geometry, int patches) {
  sb_settings settings;
  ASSERT_OK(read_problem(geometry, swirl, &settings));
  ck_assert_int_eq(settings.problem->domain.count, patches);
  ck_assert_str_eq(settings.problem->warnings.text, "");
  return solved(&settings, "umfpack")->report.norms.solution.velocity_l2;
}

START_TEST(a_domain_however_written_is_the_same) {
  static const char *const spellings[] = {
      "2 2 2 1 1\n" LEFT RIGHT
      "1st interface\n1 2\n2 1\n-1\nSUBDOMAIN\n1 2\nBOUNDARY\n2\n1 1\n2 2\n",
      "# nurbs mesh v.0.6\n2 2 1\n" LEFT RIGHT "INTERFACE\n2 1\n1 2\n-1\n",
      "\n<?xml version='1.0' encoding='UTF-8'?>\r\n<xml><!-- caf\xE9 -->" XML_WHOLE(0)
          XML_RIGHT XML_LEFT "</xml>",
      "<xml>" XML_LEFT XML_RIGHT "</xml>\n",
      /* One patch with a kink. */
      "2\n1 1\n3 2\n0 0 0.3 1 1\n0 0 1 1\n0 1 3 0 1 3\n0 0 0 1 1 2\n1 1 1 1 1 1\n"};
  const double expected = velocity_of("2 2 2 0 0\n" LEFT RIGHT, 2);
  for (int i = 0; i < SB_COUNT(spellings); i++)
    ASSERT_CLOSE(velocity_of(spellings[i], 2), expected, 1e-10);
}
END_TEST

START_TEST(knots_and_cuts_cross_interfaces) {
  static const char *const knotted =
      "PATCH\n1 1\n2 3\n0 0 1 1\n0 0 0.25 1 1\n0 1 0 1 0 1\n0 0 0.25 0.25 1 1\n1 1 1 1 1 1\n";
  static const char *const kinked =
      "PATCH\n1 1\n2 3\n0 0 1 1\n0 0 0.25 1 1\n0 1 -0.2 1 0 1\n0 0 0.25 0.25 1 1\n1 1 1 1 1 1\n";
  sb_settings settings;
  for (int cut = 0; cut < 2; cut++) {
    ASSERT_OK(read_problem(text_of("2 2 2 0 0\n%s" RIGHT, cut ? kinked : knotted),
                           "[boundary]\nx = 1\n[exact]\nx = 1\n", &settings));
    const sb_run *run = solved(&settings, "umfpack");
    ck_assert_int_eq(settings.problem->domain.count, cut ? 4 : 2);
    ck_assert_int_eq(settings.problem->domain.interface_count, cut ? 4 : 1);
    ck_assert_double_lt(run->report.norms.error.velocity_l2, 1e-5);
    if (!cut)
      ASSERT_CLOSE(sb_axis_breakpoint(&run->discretization.patches[1].space.axis[1], 4), 0.75,
                   1e-15);
  }
}
END_TEST

START_TEST(bad_domains_are_refused_with_the_patches_named) {
  static const char *const cases[][2] = {
      {"2 2 2 0 0\n" LEFT BILINEAR "1 2 1 2\n0 0 2 2\n1 1 1 1\n",
       "side 2 of patch 1 and side 1 of patch 2 touch or overlap"},
      {"2 2 2 0 0\n" LEFT BILINEAR "1 2 1 2\n0.98 0.98 2 2\n1 1 1 1\n", "T-junction"},
      {"2 2 2 0 0\n" LEFT BILINEAR "0.5 2 0.5 2\n0.2 0.2 0.8 0.8\n1 1 1 1\n", "touch or overlap"},
      {"2 2 2 0 0\n" LEFT BILINEAR "1 2 2 4\n0 0 2 2\n1 1 2 2\n", "at the same parameters"},
      {"2 2 2 0 0\n" LEFT LEFT, "patch 1 and patch 2 overlap"},
      {"2 2 2 1 0\n" LEFT RIGHT "I\n1 2\n2 1\n1\n",
       ":21: side 2 of patch 1 and side 1 of patch 2 match, but not in the orientation"},
      {"2 2 2 1 0\n" LEFT RIGHT "I\n1 2\n2 2\n-1\n", "do not face each other"},
      {"2 2 2 1 0\n" LEFT BILINEAR "1 2 1 2\n0 0 1 1\n1 1 1 1\nI\n1 2\n2 2\n1\n",
       "do not face each other"},
      {"2 2 2 1 0\n" LEFT RIGHT "I\n1 2\n3 1\n-1\n", "there is no patch 3"},
      {"2 2 2 2 0\n" LEFT RIGHT "I\n1 2\n2 1\n-1\nI\n2 1\n1 2\n-1\n", "joined twice"},
      {"2 2 2 1 0\n" LEFT RIGHT "I\n1 2\n2 1\n-1\nB\n1\n1 2\n", "already part of an interface"},
      {"2 2 5000 0 0\n", "the limit of 4096"},
      {"<xml>" XML_WHOLE(1) XML_LEFT XML_RIGHT "</xml>",
       "side 2 of patch 7 and side 1 of patch 8 match, but not"},
      {"<xml>" XML_WHOLE(0) XML_LEFT "</xml>", "no Geometry with the id 8"},
      {"<xml>\n" XML_LEFT, "the XML is damaged"},
      {"<!DOCTYPE xml [<!ENTITY e SYSTEM 'flow.ini'>]><xml>&e;</xml>", "could load other files"},
      {"<xml><Geometry type='THBSpline2'/></xml>", "has no Geometry of type"}};
  sb_settings settings;
  for (int i = 0; i < SB_COUNT(cases); i++)
    ASSERT_FAILS(read_problem(cases[i][0], "", &settings), SB_BAD_INPUT, cases[i][1]);
  const char *deep = "";
  for (int i = 0; i < 40; i++)
    deep = text_of("<a>%s</a>", deep);
  ASSERT_FAILS(read_problem(deep, "", &settings), SB_BAD_INPUT, "nested more than 32");
  ASSERT_OK(read_problem("2 2 3 1 0\n" LEFT RIGHT BILINEAR
                         "-1 0 -1 0\n0 0 1 1\n1 1 1 1\nI\n1 2\n2 1\n-1\n",
                         "", &settings));
  ASSERT_HAS(settings.problem->warnings.text, "side 1 of patch 1 and side 2 of patch 3 coincide");
}
END_TEST

START_TEST(bad_conditions_are_refused) {
  static const char *const cases[][2] = {
      {"[boundary.in]\nwhere = x < -1\n", ":4: this `where` of [boundary.in] selects nothing"},
      {"[boundary.in]\nx = 1\n", "needs a line `where"},
      {"[boundary.1]\n[boundary.left]\nwhere = x < 0.1\n", "side 1 of patch 1 is claimed twice"},
      {"[boundary.1]\ntype = inlet\n", "unknown type 'inlet'"},
      {"[boundary.1]\ntype = slip\nx = 1\n", "takes no velocity"},
      {"[boundary.1]\nx = 1\n",
       "net flux of -1 out of the domain (by side: -1 on side 1 of patch 1)"},
      {"body = wing\n", "the body 'wing'"},
      {"viscosity = 2 - x\n", ":3: the viscosity is not positive"},
      {"viscosity = abs(x - 0.0173) < 1e-4 ? -1 : 1\n", "the viscosity is -1 at (0.01736,"},
      {"viscosity = nu * x\n", "cannot use nu"},
      {"[parameters]\npi = 3\n", "has a meaning already"},
      {"[parameters]\na = x\n", "must be a finite number"},
      {"[boundary]\ntype = outflow\n", "leave a rigid motion free"},
      {"[boundary]\ntype = outflow\n[boundary.floor]\nwhere = y < 0.1\ntype = slip\n",
       "leave a rigid motion free"}};
  sb_settings settings;
  sb_discretization discretization;
  for (int i = 0; i < SB_COUNT(cases); i++) {
    const sb_status status =
        read_problem("2 2 2 0 0\n" LEFT RIGHT "BOUNDARY 1\n1\n1 1\n", cases[i][0], &settings);
    ASSERT_FAILS(status == SB_OK ? sb_discretize(program_arena(), &settings, &discretization)
                                 : status,
                 SB_BAD_INPUT, cases[i][1]);
  }
  /* Slip walls hold a cube against all six motions. */
  ASSERT_OK(read_problem(unit_cube, "[boundary]\ntype = slip\n", &settings));
  ASSERT_OK(sb_check_settings(&settings));
  /* A ring can turn between slip walls, which costs energy only in the Laplace form. */
  ASSERT_OK(read_problem(closed_ring, "[boundary]\ntype = slip\n", &settings));
  ASSERT_FAILS(sb_check_settings(&settings), SB_BAD_INPUT, "rigid motion");
  settings.form = SB_LAPLACE;
  ASSERT_OK(sb_check_settings(&settings));
}
END_TEST

START_TEST(nu_replaces_a_number_and_multiplies_an_expression) {
  static const char *const viscosities[] = {"6", "2 * a", "2 * a + 0 * x"};
  double velocities[SB_COUNT(viscosities)];
  for (int i = 0; i < SB_COUNT(viscosities); i++) {
    sb_settings settings;
    ASSERT_OK(read_problem(
        unit_square,
        text_of("viscosity = %s\n%s[parameters]\nb = 1\na = b + 2\n", viscosities[i], swirl),
        &settings));
    velocities[i] = sb_number(
        json_array_get(
            records_of(SHELL(0, "$S solve --problem flow.ini -n 4 --nu 5 --set b=2 --json").out),
            0),
        "velocity_l2");
    ASSERT_CLOSE(velocities[i] * (i ? 40 : 5), velocity_of(unit_square, 1), 1e-9);
  }
}
END_TEST

SUITE({&a_domain_however_written_is_the_same}, {&knots_and_cuts_cross_interfaces},
      {&bad_domains_are_refused_with_the_patches_named}, {&bad_conditions_are_refused},
      {&nu_replaces_a_number_and_multiplies_an_expression})
