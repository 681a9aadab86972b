/* What may not be meant gets a warning that names the cure, and what is plain gets none. */
#include "tests/check.h"

typedef struct {
  const char *name, *geometry, *sections;
  const char *warning; /* a part of it; NULL for none */
} doubt;

static void assert_warning(const char *name, const char *found, const char *expected) {
  ck_assert_msg(expected ? strstr(found, expected) != NULL : !*found, "%s: the warning is '%s'",
                name, found);
}

static void assert_doubts(const doubt *cases, int count) {
  for (const doubt *c = cases; c < cases + count; c++) {
    sb_settings settings;
    sb_discretization d;
    ck_assert_msg(read_problem(c->geometry, c->sections, &settings) == SB_OK, "%s: %s", c->name,
                  sb_error_message());
    settings.elements = 2;
    ASSERT_OK(sb_discretize(program_arena(), &settings, &d));
    assert_warning(c->name, d.warnings.text, c->warning);
  }
}

START_TEST(the_laplace_form_says_when_it_is_another_problem) {
  const char *duct = read_text("docs/examples/duct.txt");
  const char *cure = "set form = symmetric";
  const doubt cases[] = {
      {"slip on an arc", mirrored_bend, "form = laplace\n[boundary.1]\ntype = slip\n", cure},
      {"slip on a cylinder", duct, "form = laplace\n[boundary.2]\ntype = slip\n", cure},
      {"slip on a line", mirrored_bend, "form = laplace\n[boundary.3]\ntype = slip\n"},
      {"slip on a plane", duct, "form = laplace\n[boundary.6]\ntype = slip\n"},
      {"symmetric", mirrored_bend, "viscosity = 1 + x\n[boundary.1]\ntype = slip\n"},
      {"viscosity", unit_cube, "form = laplace\nviscosity = 1 + (z > 0.9)\n", cure},
      {"a contrast of 1", unit_square, "form = laplace\nviscosity = 1^x\n"}};
  assert_doubts(cases, SB_COUNT(cases));
}
END_TEST

START_TEST(no_built_in_case_has_a_doubt) {
  for (int i = 0; sb_case_name_at(i); i++)
    assert_warning(sb_case_name_at(i),
                   case_settings(sb_case_name_at(i), 1, 1).problem->warnings.text, NULL);
}
END_TEST

START_TEST(a_where_on_part_of_a_side_says_how_to_write_a_slot) {
  const char *stacked = boxes_text(2, (const test_box[]){{{0, 0}}, {{0, 1}}}, 2, 0);
  const doubt cases[] = {
      {"a slot", unit_square, "[boundary.a]\nwhere = x < 0.01 && y > 0.4 && y < 0.6\n",
       "flow.ini:4: the `where` of [boundary.a] holds on only 20% of side 1"},
      {"a hole", unit_cube, "[boundary.a]\nwhere = z > 0.99 && (x - 0.5)^2 + (y - 0.5)^2 < 0.1\n",
       "the whole side is taken. For a slot"},
      {"a slot that is missed", unit_square,
       "[boundary.a]\nwhere = x < 0.01 || y > 0.1 && y < 0.2\n",
       "10% of side 2, but goes by its midpoint, so none of that side"},
      {"into the next patch", stacked, "[boundary.a]\nwhere = x < 0.01 && y < 1.3\n",
       "30% of side 1 of patch 2"},
      {"slack along the wall", stacked, "[boundary.a]\nwhere = x < 0.01 && y < 1.01\n"},
      {"slack round the corner", unit_square, "[boundary.a]\nwhere = x < 0.3\n"},
      {"slack in 3D", unit_cube, "[boundary.a]\nwhere = y > 0.7\n"}};
  assert_doubts(cases, SB_COUNT(cases));
}
END_TEST

SUITE({&the_laplace_form_says_when_it_is_another_problem}, {&no_built_in_case_has_a_doubt},
      {&a_where_on_part_of_a_side_says_how_to_write_a_slot})
